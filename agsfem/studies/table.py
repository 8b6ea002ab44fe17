"""The outcomes of a sweep as rows, with the same columns in each."""

import json
import math
from typing import Any

from agsfem.studies.cases import Case
from agsfem.studies.solving import Outcome

_ANSWER = ("status", "quantity", "unit", "value", "lower", "upper", "peak")
_ACCURACY = ("method", "flow_rule", "equilibrium_error", "elements", "dofs", "seconds", "accuracy", "message")


def rows_of(cases: list[Case], outcomes: list[Outcome]) -> list[dict[str, Any]]:
    """The case, its keys, the answer, the problem's own measures, and then how far to trust them."""
    taken = {"case", "warnings", *_ANSWER, *_ACCURACY}
    measures = dict.fromkeys(["closed_form", *(name for one in outcomes for name in one.get("measures", ()))])
    rows = []
    for case, outcome in zip(cases, outcomes, strict=True):
        row: dict[str, Any] = {"case": case.label}
        row |= {input_column(key): _cell(value) for key, value in case.values.items()}
        row |= {key: outcome.get(key) for key in _ANSWER}
        for name in measures:
            column = f"measures.{name}" if name in taken or name in case.values else name
            row[column] = outcome.get("measures", {}).get(name, {}).get("value")
        row |= {key: outcome.get(key) for key in _ACCURACY}
        row["message"] = " ".join((row["message"] or "").splitlines())
        rows.append(row | {"warnings": " ".join(outcome.get("warnings", ()))})
    return rows


def input_column(key: str) -> str:
    """A key's own name, unless the result has a column of that name too."""
    return f"given {key}" if key in (*_ANSWER, *_ACCURACY) else key


def _cell(value: Any) -> Any:
    if isinstance(value, list | tuple | dict):
        return json.dumps(value, default=str)
    return value if value is None or isinstance(value, int | str) or _is_finite(value) else str(value)


def _is_finite(value: Any) -> bool:
    return isinstance(value, float) and math.isfinite(value)
