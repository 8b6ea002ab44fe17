"""Setting a closed form beside a result."""

import warnings
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

from agsfem.errors import ValidityWarning
from agsfem.results.result import Measure, Result


def compare(result: Result, value: float, source: str) -> None:
    """Make `value` the closed form of the result's quantity, and a level on its first curve."""
    result.measures["closed_form"] = Measure(value, result.unit, source)
    for curve in list(result.curves.values())[:1]:
        curve.levels["closed form"] = value


@contextmanager
def noting(result: Result) -> Iterator[None]:
    """Move the warnings of closed forms into the result, each once."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ValidityWarning)
        yield
    notes = (f"Closed form: {own.message}" for own in caught if own.category is ValidityWarning)
    result.warnings += [note for note in dict.fromkeys(notes) if note not in result.warnings]


def without_warnings() -> AbstractContextManager[None]:
    """Drop the warnings of closed forms, where their range of validity does not matter."""
    return warnings.catch_warnings(action="ignore", category=ValidityWarning)
