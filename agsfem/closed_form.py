"""The contract of a closed-form model, which `agsfem calc` runs (entry-point group `agsfem.closed_forms`)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Protocol


@dataclass(frozen=True)
class Input:
    """One input. It is a number of `unit` ("" for a pure number) unless it has `choices` or `columns`.

    A table input has `columns`, as (name, unit) pairs: the user names a file and the model gets an
    array of shape (rows, columns). An input that is not `required` and has no `default` is passed
    as None. `example` is a value as a user would type it; the examples together make a valid call.
    """

    name: str
    unit: str
    meaning: str
    example: str | None = None
    required: bool = True
    default: float | str | None = None
    choices: tuple[str, ...] = ()
    columns: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Output:
    """One output: a number of `unit`, a list of such numbers, a text or a truth value."""

    name: str
    unit: str
    meaning: str


class ClosedForm(Protocol):
    """A closed-form model.

    `evaluate` takes every input by keyword and returns outputs by name; it leaves out those that
    do not apply. It raises InputError outside its domain and issues a ValidityWarning outside its
    source's range or where it departs from the printed equation. `draw`, if there is one, takes an
    empty figure and then the same keywords.
    """

    @property
    def summary(self) -> str: ...
    @property
    def source(self) -> str: ...
    @property
    def inputs(self) -> tuple[Input, ...]: ...
    @property
    def outputs(self) -> tuple[Output, ...]: ...
    @property
    def evaluate(self) -> Callable[..., Mapping[str, Any]]: ...
    @property
    def draw(self) -> Callable[..., None] | None: ...


@dataclass(frozen=True)
class Calculator:
    """The plain way to write a ClosedForm."""

    summary: str
    source: str
    inputs: tuple[Input, ...]
    outputs: tuple[Output, ...]
    evaluate: Callable[..., Mapping[str, Any]]
    draw: Callable[..., None] | None = None
