"""The other programs, each installed from PyPI into an environment of its own."""

import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

from measuring import Record, measure

_HERE = Path(__file__).parent
_CPU_LIMIT = 240


@dataclass(frozen=True)
class Peer:
    """`programs/with_NAME.py` runs it."""

    title: str
    requirements: list[str]
    unable: dict[str, str] = field(default_factory=dict)
    """Why it cannot run a case."""


_KRATOS_APPLICATIONS = "GeoMechanics", "LinearSolvers", "StructuralMechanics"
PEERS = {
    "opengeosys": Peer("OpenGeoSys 6.5.9", ["ogs==6.5.9"]),
    "kratos": Peer(
        "Kratos GeoMechanics 10.4.4",
        ["numpy", "KratosMultiphysics==10.4.4"]
        + [f"Kratos{name}Application==10.4.4" for name in _KRATOS_APPLICATIONS],
    ),
    "xslope": Peer(
        "xslope 1.1.1",
        ["xslope[fem]==1.1.1"],
        {"prandtl": "it has only ψ = 0", "trapdoor": "no way found to impose a displacement"},
    ),
}


def install(name: str) -> Path | None:
    """The peer's interpreter, installed if need be. None if it cannot be installed here."""
    folder, wanted = _HERE / ".environments" / name, "\n".join(PEERS[name].requirements)
    python, receipt = folder / "bin" / "python", folder / "installed.txt"
    if not (python.exists() and receipt.exists() and receipt.read_text() == wanted):
        print(f"Installing {PEERS[name].title} into {folder}", flush=True)
        for command in (
            [sys.executable, "-m", "venv", "--clear", folder],
            [python, "-m", "pip", "install", "--quiet", *PEERS[name].requirements],
        ):
            if subprocess.run(command, check=False).returncode:
                return None
        receipt.write_text(wanted)
    return python


def run_peer(name: str, python: Path | None, case: str) -> Record:
    """One of the shared cases, with the interpreter that `install` gave."""
    obstacle = PEERS[name].unable.get(case) or (None if python else "it could not be installed")
    if obstacle:
        return {"finished": False, "reason": f"not run: {obstacle}"}
    return measure([str(python), str(_HERE / "programs" / f"with_{name}.py"), case], _CPU_LIMIT)
