"""All that one case found, as plain data that survives a process and a file."""

import math
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from agsfem_validation._claims import Claim
from agsfem_validation._estimate import Estimate


@dataclass
class Input:
    """One input. `assumed` says why, if the source does not give it."""

    name: str
    value: str
    unit: str
    assumed: str = ""


@dataclass
class Table:
    """Cells are numbers, texts or None."""

    title: str
    header: list[str]
    rows: list[list[Any]]


@dataclass
class Picture:
    """A PNG file in base 64."""

    caption: str
    png: str


@dataclass
class Run:
    """One finite-element run. `agsfem.run(model)` repeats it."""

    label: str
    method: str
    flow_rule: str
    status: str
    value: float | None
    lower: float | None
    upper: float | None
    elements: int
    equilibrium_error: float | None
    seconds: float
    warnings: list[str]
    model: dict[str, Any]


@dataclass
class Record:
    """The outcome of a case. One that crashed keeps what it had found until then."""

    name: str
    kind: str = ""
    title: str = ""
    question: str = ""
    source: str = ""
    mode: Literal["quick", "full"] = "quick"
    crash: str = ""
    seconds: float = 0.0
    """Processor time."""
    claims: list[Claim] = field(default_factory=list)
    inputs: list[Input] = field(default_factory=list)
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    pictures: list[Picture] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)

    def as_data(self) -> dict[str, Any]:
        """In the types of JSON, with null for a number that is not finite."""
        return dict(_finite(asdict(self)))

    @classmethod
    def from_data(cls, data: dict[str, Any]) -> "Record":
        """The inverse of `as_data`."""
        parts = {"inputs": Input, "tables": Table, "pictures": Picture, "runs": Run}
        built: dict[str, Any] = {
            key: [part(**item) for item in data.get(key, ())] for key, part in parts.items()
        }
        built["claims"] = [_claim(item) for item in data["claims"]]
        return cls(**data | built)


def _finite(data: Any) -> Any:
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(item) for item in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data


def _claim(data: dict[str, Any]) -> Claim:
    parts: dict[str, Any] = data | {"shown": tuple(data["shown"])}
    for key in ("value", "reference"):
        if number := data[key]:
            value, error = (math.nan if number[name] is None else number[name] for name in ("value", "error"))
            parts[key] = Estimate(value, error, number["basis"])
    return Claim(**parts)
