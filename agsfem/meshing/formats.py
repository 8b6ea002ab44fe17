"""The cells and groups of a mesh file, whatever its format."""

import io
import re
import tempfile
import warnings
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

import meshio
import numpy as np

from agsfem.arrays import Indices
from agsfem.errors import InputError
from agsfem.meshing.abaqus import read_abaqus
from agsfem.text_files import read_text

SUFFIXES = {*meshio.extension_to_filetypes, ".geo", ".msh2", ".msh4"}
"""Of the files that are meant as meshes."""

_FORMATS = "Gmsh (.msh, 2.2 or 4.1), Abaqus (.inp), VTU or XDMF"
_LABELS = (
    "gmsh:physical",
    "materialids",
    "materialid",
    "material",
    "region",
    "group",
    "cellentityids",
    "medit:ref",
)
"""Arrays of cell data whose numbers name groups, the likeliest first."""


def read_cells(path: Path) -> meshio.Mesh:
    """Raises InputError, with a sentence that follows the file's name, for whatever cannot be read."""
    if not path.is_file():
        read_text(path)  # It says what is wrong with the path.
    try:
        # meshio reports by printing, and gives up by exiting.
        with redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _read(path)
    except InputError:
        raise
    except ImportError as error:
        raise InputError(f"this format needs the package {error.name}. Install it with pip.") from None
    except (Exception, SystemExit) as error:  # noqa: BLE001 - a damaged file can raise anything in a reader
        if "Incompatible cell data 'gmsh:physical'" in str(error):
            raise InputError(
                "only some of its cells are in physical groups. Save it with Mesh.SaveAll = 0, or as text."
            ) from None
        detail = "" if isinstance(error, SystemExit) else f" ({type(error).__name__}: {str(error)[:100]})"
        raise InputError(
            f"it is damaged, cut short or not a mesh{detail}. Save it again as {_FORMATS}."
        ) from None


def _read(path: Path) -> meshio.Mesh:
    suffix = path.suffix.lower()
    if suffix == ".inp":
        return read_abaqus(path)
    if suffix == ".geo":
        raise InputError("it is a Gmsh drawing, not a mesh. Mesh it with: gmsh -2 FILE.geo")
    with path.open("rb") as file:
        head = file.read(400).replace(b"\0", b"")
    if not re.search(rb"\$MeshFormat\s+\S+\s+0\s", head):
        return meshio.gmsh.read(path) if b"$MeshFormat" in head else meshio.read(path)
    # Text that has been through an editor is made plain first.
    text = "\n".join(filter(None, map(str.strip, read_text(path).split("\n")))) + "\n"
    for section in ("Nodes", "Elements"):
        if f"\n$End{section}\n" not in text:
            raise InputError(f"it is cut short: $End{section} is missing. Save or copy it again.")
    with tempfile.TemporaryDirectory() as folder:
        plain = Path(folder, "plain.msh")
        text = re.sub(
            r"(?s)(?<=\$Entities\n).*?(?=\n\$EndEntities)", _all_tagged, text[text.index("$MeshFormat") :]
        )
        plain.write_bytes(text.encode())
        return meshio.gmsh.read(plain)


def _all_tagged(entities: re.Match[str]) -> str:
    """Gmsh 4.1's entities, with the group 0 for those that have none: meshio needs one for each."""
    counts, *rows = (line.split() for line in entities[0].split("\n"))
    for number, row in enumerate(rows):
        at = 4 if number < int(counts[0]) else 7
        if row[at : at + 1] == ["0"]:
            row[at : at + 1] = ["1", "0"]
    return "\n".join(" ".join(row) for row in (counts, *rows))


def groups_of(cells: meshio.Mesh, dimension: int, wanted: set[str]) -> dict[str, list[Indices]]:
    """The members of each group of lines (1) or of areas (2), block by block.

    A group goes by its name if it has one, and else by its number. A `wanted` group may also be the
    number of a named one, or "array=number" for any array of cell data.
    """
    arrays = {
        name: [np.ravel(values) for values in blocks]
        for name, blocks in cells.cell_data.items()
        if all(np.size(values) == len(block) for values, block in zip(blocks, cells.cells, strict=True))
        and all(np.asarray(values).dtype.kind in "iuf" and not (values % 1).any() for values in blocks)
    }
    if "gmsh:physical" in arrays and not any(values.any() for values in arrays["gmsh:physical"]):
        del arrays["gmsh:physical"]
    ranked = sorted(arrays, key=lambda name: (*_LABELS, name.lower()).index(name.lower()))
    own = [block.dim == dimension for block in cells.cells]
    nothing = np.empty(0, dtype=np.intp)

    def where(array: str, number: int) -> list[Indices]:
        return [
            np.flatnonzero((values == number) & mine) for values, mine in zip(arrays[array], own, strict=True)
        ]

    found: dict[str, list[Indices]] = {}
    for name, blocks in cells.cell_sets.items():
        if not name.startswith("gmsh:"):
            pairs = zip(blocks, own, strict=True)
            found[name] = [
                np.asarray(b, dtype=np.intp) if mine and b is not None else nothing for b, mine in pairs
            ]
    if ranked:
        names = {
            int(value[0]): name
            for name, value in cells.field_data.items()
            if np.shape(value) == (2,) and value[1] == dimension
        }
        present = [values for values, mine in zip(arrays[ranked[0]], own, strict=True) if mine]
        for number in sorted({*names, *np.unique(np.concatenate([nothing, *present])).astype(int).tolist()}):
            if number or ranked[0] != "gmsh:physical":
                members = found.setdefault(names.get(number, str(number)), where(ranked[0], number))
                if str(number) in wanted:
                    found.setdefault(str(number), members)
    for name in sorted(wanted - found.keys()):
        array, _, value = (part.strip() for part in name.rpartition("="))
        if array in arrays and re.fullmatch(r"-?\d+", value):
            found[name] = where(array, int(value))
    return {name: members for name, members in found.items() if any(len(block) for block in members)}
