"""From a file to an array of the wanted columns."""

import os
import re
import warnings
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from agsfem.errors import InputError, ReadingWarning
from agsfem.tables.headings import Heading, choose, scale_of, sections
from agsfem.tables.numbers import NUMBER, decimal_mark, value_of
from agsfem.tables.rows import Row, split
from agsfem.text_files import read_text

_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|max(imum)?|min(imum)?)\W*", re.IGNORECASE)


def read_table(path: str | os.PathLike[str], columns: Sequence[tuple[str, str]]) -> NDArray[np.float64]:
    """The `columns`, given as (name, unit) pairs, of a text table: an array of shape (rows, columns).

    Columns are found by their headings or, failing that, in order. A unit in a heading, in a row below
    it or in a cell is converted; a bare number is taken to be in the column's unit. What cannot be read
    in just one way raises an InputError that names the line and the value.
    """
    text = read_text(path)
    try:
        delimiter, rows = split(text, len(columns))
        titles, headings, body = sections(rows, columns)
        chosen = choose(path, headings, body, columns)
        body = _without_footer(path, body, chosen)
        _check_widths(body, headings)
        marks = {decimal_mark(cell) for row in body for cell in row.cells} - {None}
        table = np.empty((len(body), len(columns)))
        for place, (index, (name, unit)) in enumerate(zip(chosen, columns, strict=True)):
            scale = scale_of(headings[index] if headings else None, titles, name, unit)
            for count, row in enumerate(body):
                where = f"{path}, line {row.line}"
                try:
                    table[count, place] = value_of(row.cell(index), where, marks, delimiter, scale, unit)
                except InputError as error:
                    raise InputError(f"line {row.line}, {name}: {error}") from None
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    return table


def _without_footer(path: object, body: list[Row], chosen: list[int]) -> list[Row]:
    """The rows with something in a wanted column, less the notes and totals at the foot."""
    body = [row for row in body if any(row.cell(index) for index in chosen)]
    while len(body) > 1:
        last = body[-1]
        is_note = not last.numbers and sum(map(bool, last.cells)) < max(2, len(chosen))
        if _SUMMARY.fullmatch(label := next(filter(None, last.cells))):
            warnings.warn(
                f"{path}, line {last.line}: the row {label!r} is not a point; left out.",
                ReadingWarning,
                stacklevel=3,
            )
        elif not is_note:
            break
        body.pop()
    return body


def _check_widths(body: list[Row], headings: list[Heading]) -> None:
    for row in body:
        if headings and any(NUMBER.fullmatch(cell) for cell in row.cells[len(headings) :]):
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells ({' | '.join(row.cells)[:60]}) under "
                f"{len(headings)} headings. Head every column; with decimal commas, separate by semicolons."
            )
