"""The cases of a sweep: which keys each changes, and the model that results."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod
from os import PathLike
from typing import Any, get_args

import numpy as np
from pydantic import BaseModel

from agsfem.errors import InputError
from agsfem.model import Model
from agsfem.model.changes import full_key, plain
from agsfem.model.quantities import Unit
from agsfem.model.reading import Source, load
from agsfem.studies.case_table import read_cases

Cases = Iterable[Mapping[str, Any]] | str | PathLike[str]

MAX_CASES = 100_000
_LABELS = ("case", "name", "label")


@dataclass(frozen=True)
class Case:
    """One run. It has a model or, if its values are refused, the reason."""

    label: str | int
    values: dict[str, Any]
    """By the key as it was typed. A quantity is a number in its base unit."""
    units: dict[str, str]
    model: Model | None = None
    refusal: str = ""


def cases_of(
    source: Source, vary: Mapping[str, Iterable[Any]], table: Cases | None, changes: Mapping[str, Any]
) -> list[Case]:
    """Each row of the table with each combination of the varied values. The last key changes fastest."""
    grid = {key: _listed(key, values) for key, values in vary.items()}
    table = read_cases(table) if isinstance(table, str | PathLike) else table
    rows: list[Mapping[str, Any]] = [{}] if table is None else list(table)
    if not rows or (table is None and not grid):
        raise InputError("There is nothing to sweep. Give --vary KEY=V1,V2,... or --cases with a table.")
    for key in grid.keys() & {key for row in rows for key in row}:
        raise InputError(f"'{key}' is both varied and in the table of cases. Keep one of the two.")
    if (count := len(rows) * prod(map(len, grid.values()))) > MAX_CASES:
        raise InputError(f"The sweep has {count:,} cases, and the limit is {MAX_CASES:,}. Vary fewer values.")
    keys = [*dict.fromkeys(key for row in rows for key in row if key.lower() not in _LABELS), *grid]
    found: list[Case] = []
    for row, values in product(rows, product(*grid.values())):
        label = next((str(row[key]) for key in row if key.lower() in _LABELS), len(found) + 1)
        own = {key: _plain(row[key]) for key in keys if key in row} | dict(zip(grid, values, strict=True))
        try:
            model = load(source, {key: changes[key] for key in changes if key not in own} | own)
        except InputError as error:
            found.append(Case(label, {key: own.get(key) for key in keys}, {}, refusal=str(error)))
            continue
        held = {key: _held(model, key, own.get(key)) for key in keys}
        found.append(
            Case(label, {k: v for k, (v, _) in held.items()}, {k: u for k, (_, u) in held.items()}, model)
        )
    if not any(case.model for case in found):
        raise InputError(found[0].refusal)
    return found


def _plain(value: Any) -> Any:
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _listed(key: str, values: Iterable[Any]) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"vary: '{key}' needs a list of values, not {values!r}. Put it in [brackets].")
    if not (listed := [_plain(value) for value in values]):
        raise InputError(f"vary: '{key}' has no values. Give at least one.")
    return listed


def _held(model: Model, key: str, typed: Any) -> tuple[Any, str]:
    """The value and unit that the model holds for a key, whether dotted or bare."""
    try:
        wanted = "".join(f".{step}" for step in full_key(plain(model), key))
    except InputError:  # The case has removed it.
        return typed, ""
    found = ((value, unit) for path, value, unit in _leaves(model, "", "") if path == wanted)
    value, unit = next(found, (typed, ""))
    return value if isinstance(value, int | float | str) else typed, unit


def _leaves(value: Any, path: str, unit: str) -> Iterator[tuple[str, Any, str]]:
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            yield from _leaves(
                getattr(value, name), f"{path}.{name}", _unit([*field.metadata, field.annotation])
            )
    elif isinstance(value, dict | tuple):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, f"{path}.{key}", unit)
    else:
        yield path, value, unit


def _unit(annotations: Iterable[Any]) -> str:
    symbols = (one.symbol if isinstance(one, Unit) else _unit(get_args(one)) for one in annotations)
    return next(filter(None, symbols), "")
