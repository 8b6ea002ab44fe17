"""Models from TOML files and shipped examples, with keys overridden."""

import copy
import re
import tomllib
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from agsfem import plugins
from agsfem.errors import InputError, suggest
from agsfem.model.model import Model
from agsfem.text_files import read_text

Source = Model | Mapping[str, Any] | str | PathLike[str]


def load(source: Source, changes: Mapping[str, Any] | None = None) -> Model:
    """A model from a TOML file, the name of a problem's example, a dictionary or another model.

    `changes` maps dotted keys to new values, as in `{"materials.soil.friction_angle": 30}`. A bare key,
    such as `friction_angle`, does as well where only one table can have it. None removes a key.
    """
    if isinstance(source, Model) and not changes:
        return source
    data = _data(source)
    for key, value in (changes or {}).items():
        _assign(data, _full_key(data, key), value)
    return Model(**data)


def parse_value(text: str) -> Any:
    """A value typed on the command line: TOML if it reads as that, None for "none", or else the text."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except tomllib.TOMLDecodeError:
        return None if text.strip().lower() == "none" else text.strip()


def _data(source: Source) -> dict[str, Any]:
    if isinstance(source, Model):
        return source.as_data()
    if isinstance(source, Mapping):
        return copy.deepcopy(dict(source))
    path, problems = Path(source), plugins.names("problems")
    if source in problems and not path.is_file():
        return tomllib.loads(plugins.load("problems", str(source)).example)
    if not path.suffix and not path.exists():
        raise InputError(f"'{source}' is neither a file nor a problem. {suggest(str(source), problems)}")
    data = _parse(read_text(path), path)
    _anchor_files(data, path.parent)
    return data


def _parse(text: str, path: Path) -> dict[str, Any]:
    # Text pasted from a page brings no-break spaces, and sometimes the fence of its code block.
    text = re.sub(r"(?m)^```\w*\s*$", "", text.replace("\N{NO-BREAK SPACE}", " "))
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        if re.search("[“”‘’]", line):
            cure = 'Use straight quotes (").'
        elif "\\" in line:
            cure = "Write a path with forward slashes, or in 'single quotes'."
        elif re.search(r"=\s*-?\d+,\d", line):
            cure = "Use a decimal point."
        else:
            cure = 'Write key = value, with texts and units in quotes: depth = "7 ft".'
        raise InputError(f"{path} is not valid TOML: {error}.\n    {line}\n{cure}") from None


def _anchor_files(data: dict[str, Any], folder: Path) -> None:
    """Make `file` and `*_file` keys relative to the model file rather than the working folder."""
    for table in data.values():
        for key, value in table.items() if isinstance(table, dict) else ():
            if (key == "file" or key.endswith("_file")) and isinstance(value, str):
                table[key] = str((folder / value.replace("\\", "/")).resolve())


def _full_key(data: dict[str, Any], key: str) -> list[str]:
    parts = re.sub(r"\[(\d+)\]", r".\1", key.strip()).split(".")
    materials = data["materials"] if isinstance(data.get("materials"), dict) else {}
    if parts[0] in Model.model_fields:
        return parts
    if parts[0] in materials and len(parts) > 1:
        return ["materials", *parts]
    tables: dict[str, Any] = {name: Model.model_fields[name].annotation for name in ("analysis", "mesh")}
    for name, material in materials.items():
        kind = material.get("model", "mohr_coulomb") if isinstance(material, dict) else material.model
        tables[f"materials.{name}"] = plugins.load("materials", kind)
    homes = [name for name, table in tables.items() if parts[0] in table.model_fields]
    known = [name for table in tables.values() for name in table.model_fields]
    if isinstance(data.get("problem"), dict) and "kind" in data["problem"]:
        own = plugins.load("problems", data["problem"]["kind"]).model_fields
        known += own
        homes = ["problem"] if parts[0] in own else homes
    if len(homes) == 1:
        return [*homes[0].split(".", 1), *parts]
    if homes:
        raise InputError(f"'{key}' is ambiguous. Write one of: {', '.join(f'{h}.{key}' for h in homes)}.")
    raise InputError(
        f"'{key}' is not a key of this model. {suggest(parts[0], {*known, *Model.model_fields})}"
    )


def _assign(data: Any, parts: list[str], value: Any) -> None:
    key = ".".join(parts)
    if parts[0] == "materials" and len(parts) > 2 and parts[1] not in data.get("materials", {}):
        raise InputError(f"{key}: no such material. {suggest(parts[1], data.get('materials', {}))}")
    for depth, part in enumerate(parts):
        slot: str | int = part
        if isinstance(data, list):
            if not part.isdecimal() or int(part) >= len(data):
                raise InputError(f"{key}: '{part}' must be a position from 0 to {len(data) - 1}.")
            slot = int(part)
        elif not isinstance(data, dict):
            raise InputError(f"{key}: {'.'.join(parts[:depth])} is a single value, and has no '{part}'.")
        if depth < len(parts) - 1:
            data = data[slot] if isinstance(data, list) else data.setdefault(slot, {})
        elif value is None and isinstance(data, dict):
            data.pop(slot, None)
        else:
            data[slot] = value
