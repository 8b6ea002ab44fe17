"""Tables of numbers as spreadsheets, loggers and people save them."""

import csv
import io
import math
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from agsfem import units
from agsfem.errors import InputError
from agsfem.text_files import read_text

__all__ = ["read_table"]

_SYNONYMS = (
    {"x", "distance", "chainage", "station", "offset", "position"},
    {"y", "z", "level", "elevation", "height"},
    {"displacement", "u", "movement", "deflection", "slip"},
    {"force", "load", "f"},
)
# The units that are recognised without brackets, as in "x_mm", and in any case, as in "X (MM)".
_COMMON = "mm cm m km µm um in inch inches ft feet kN lb lbf kip kips kg kgf Pa kPa MPa psi psf pcf deg rad"
_SPELLINGS = {unit.lower(): unit for unit in _COMMON.split()} | {"n": "N"}
_ONE_UNIT = (
    rf"(?:{'|'.join(_SPELLINGS)}|N|MN|(?:milli|centi)?met(?:re|er)s?|degrees|percent|%|°)(?:\^?[23²³])?"
)
_UNIT = rf"{_ONE_UNIT}(?:(?:\s*/\s*|[_ ]per[_ ]|_){_ONE_UNIT})?"
_BRACKETED = re.compile(r"(.*?)\s*[(\[]\s*([^()\[\]]*?)\s*[)\]]\W*")
_SUFFIXED = re.compile(rf"(.+?)(?:[_ ]in[_ ]|[\s_,/:]+)({_UNIT})", re.IGNORECASE)
_IN_TITLE = re.compile(rf"(?:\bin |\bunits?\W+|[(\[](?={_UNIT}[)\]]))({_UNIT})(?![\w/])", re.IGNORECASE)
_NUMBER = re.compile(
    rf"([+-]?(?:\d{{1,3}}(?:[ '’]\d{{3}})+|\d+|(?=[.,]\d))(?:[.,]\d+)*\.?)((?:[eEdD][+-]?\d+)?)\s*({_UNIT})?"
)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_SUMMARY = re.compile(r"(grand )?(totals?|sum|mean|average|max(imum)?|min(imum)?)\W*", re.IGNORECASE)
_MISSING = re.compile(r"n/?a|nan|null|none|\?+|#.*", re.IGNORECASE)
_NEGATIVE = re.compile(r"\((\d[\d.,]*)\)|(\d[\d.,]*)-")
_COMMENT = re.compile(r"(?:#(?!#+$|N/A|[A-Z/0]+[!?])+|//|%(?=\s*\w\w))\s*")
_PLAIN = str.maketrans("−–\xa0\u202f\u2009（）［］", "--   ()[]", "\u200b")


@dataclass(frozen=True)
class _Row:
    line: int
    cells: tuple[str, ...]
    comment: bool

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(bool(_NUMBER.fullmatch(cell)) for cell in self.cells)


@dataclass(frozen=True)
class _Heading:
    text: str
    name: str
    unit: str


def read_table(path: str | os.PathLike[str], columns: Sequence[tuple[str, str]]) -> NDArray[np.float64]:
    """The `columns`, given as (name, unit) pairs, of a text table: an array of shape (rows, columns).

    Columns are found by their headings or, failing that, in order. A unit in a heading, in a row below
    it or in a cell is converted; a bare number is taken to be in the column's unit. What cannot be read
    in just one way raises an InputError that names the line and the value.
    """
    text = read_text(path)
    try:
        delimiter, rows = _split(text, len(columns))
        titles, headings, body = _sections(rows, columns)
        chosen = _choose(path, headings, body, columns)
        body = _without_footer(path, body, chosen)
        _check_widths(body, headings)
        marks = {_decimal_mark(cell) for row in body for cell in row.cells} - {None}
        table = np.empty((len(body), len(columns)))
        for place, (index, (name, unit)) in enumerate(zip(chosen, columns, strict=True)):
            scale = _scale(headings[index] if headings else None, titles, name, unit)
            for count, row in enumerate(body):
                try:
                    table[count, place] = _value(path, row, index, marks, delimiter, scale, unit)
                except InputError as error:
                    raise InputError(f"line {row.line}, {name}: {error}") from None
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    return table


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    records: Iterator[tuple[int, list[str]]]
    if delimiter == " ":
        records = enumerate(map(_words, text.split("\n")), start=1)
    else:
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=False)
        records = ((reader.line_num, record) for record in reader)
    for line, record in records:
        cells = [" ".join(cell.translate(_PLAIN).split()).lstrip("=").strip("'\"") for cell in record]
        cells = [_NEGATIVE.sub(r"-\1\2", cell) if _NEGATIVE.fullmatch(cell) else cell for cell in cells]
        comment = _COMMENT.match(cells[0]) if cells else None
        if comment:
            cells[0] = cells[0][comment.end() :]
            cells = cells[1:] if delimiter == " " and not cells[0] else cells
        while cells and not cells[-1]:
            cells.pop()
        if any(cell.strip("-=_:+ ") for cell in cells):
            yield _Row(line, tuple(cells), bool(comment))


def _words(line: str) -> list[str]:
    """The cells of a line set out with spaces, where a heading may hold single spaces of its own."""
    words = re.findall(r'"[^"]*"|\S+(?: ?[(\[][^)\]]*[)\]](?<![\d.][)\]]))?', line)
    wide = re.split(r"\s{2,}", line.strip())
    is_text = not any(_NUMBER.fullmatch(word) for word in words)
    return wide if is_text and len(wide) > 1 and not line.lstrip().startswith(("[", "(")) else words


def _split(text: str, wanted: int) -> tuple[str, list[_Row]]:
    """The delimiter under which the text looks most like a table of numbers, and the rows it gives."""
    sample = "\n".join(text.split("\n", 400)[:400])

    def score(delimiter: str) -> float:
        rows = [row for row in _rows(sample, delimiter) if row.numbers >= wanted]
        if delimiter in ", ":
            return sum(row.numbers / sum(map(bool, row.cells)) for row in rows)
        # Commas and spaces also occur inside numbers and text; the others hardly ever do.
        return 2.0 * len(rows) * (delimiter in sample)

    try:
        delimiter = max("\t;|, ", key=score)
        if not score(delimiter):
            delimiter = max(",;\t|", key=sample.count)
        return delimiter, list(_rows(text, delimiter))
    except csv.Error as error:
        raise InputError(f"as CSV: {error}. Look for a quotation mark that is not closed.") from None


def _unit(text: str) -> str:
    text = re.sub(r"[_ ]per[_ ]|_", "/", re.sub(r"^in (?=\S)", "", text.strip("()[] ")))
    text = _SPELLINGS.get(text.replace(" ", "").lower(), text)
    text = re.sub(r"[^\W\d_²³]+", lambda word: _SPELLINGS.get(word[0].lower(), word[0]), text)
    return "" if text in ("-", "1") else text


def _heading(text: str, below: str = "") -> _Heading:
    parts = _BRACKETED.fullmatch(text) or _SUFFIXED.fullmatch(text)
    name, unit = parts.groups() if parts else (text, "")
    name = " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).lower()))
    return _Heading(f"{text} {below}".strip(), name, _unit(below or unit))


def _is_units(row: _Row) -> bool:
    pattern = rf"|-|[(\[].*[)\]]|{_UNIT}"
    return all(re.fullmatch(pattern, cell, re.IGNORECASE) for cell in row.cells)


def _matches(name: str, headings: Sequence[_Heading]) -> list[int]:
    """The headings that fit `name` best: the same words, more words, or a synonym."""
    words = set(_heading(name).name.split())
    synonyms = next((group for group in _SYNONYMS if name in group), set())
    found = [set(heading.name.split()) for heading in headings]
    for fits in (words.__eq__, words.issubset, lambda other: len(other) == 1 and other <= synonyms):
        if indices := [index for index, other in enumerate(found) if fits(other)]:
            return indices
    return []


def _sections(
    rows: list[_Row], columns: Sequence[tuple[str, str]]
) -> tuple[list[_Row], list[_Heading], list[_Row]]:
    """The rows above the header, the headings (none if there is no header), and the rows below it."""
    full = [index for index, row in enumerate(rows) if row.numbers >= len(columns)]
    if not full:
        names = ", ".join(name for name, _ in columns)
        seen = f"line {rows[-1].line} reads {' | '.join(rows[-1].cells)[:60]!r}" if rows else "it is empty"
        raise InputError(f"no row has {len(columns)} numbers ({seen}). Give one row a point, with: {names}.")

    def is_named(row: _Row) -> bool:
        headings = [_heading(cell) for cell in row.cells]
        found = [_matches(name, headings) for name, _ in columns]
        return all(found) and len({indices[0] for indices in found}) == len(columns)

    def is_below_header(row: _Row) -> bool:
        return any(map(_MISSING.fullmatch, row.cells)) or (row.comment and len(row.cells) < len(columns))

    start = full[0]
    # Numbers above a header that names every column are details of the test, unless they fill its width.
    named = next((i for i, row in enumerate(rows[: full[-1]]) if not row.numbers and is_named(row)), None)
    if named is not None and named > start and len(rows[named].cells) == len(rows[start].cells):
        named = None if rows[start].numbers == len(rows[start].cells) else named
    if named is not None and named > start:
        start = next(index for index in full if index > named)
    while start and rows[start - 1].numbers:
        start -= 1
    top = start - 1 if named is None else max(i for i in range(named, start) if is_named(rows[i]))
    while named is None and top > 0 and is_below_header(rows[top]):
        top -= 1
    if named is None and top > 0 and _is_units(rows[top]) and len(rows[top - 1].cells) > 1:
        top -= 1
    if top < 0 or (named is None and sum(map(bool, rows[top].cells)) < len(columns)):
        return rows[:start], [], [row for row in rows[start:] if not row.comment]
    header, body = rows[top], rows[top + 1 :]
    below = body.pop(0) if _is_units(body[0]) else _Row(0, (), False)
    if named is None and _is_units(header):
        header, below = _Row(header.line, ("",) * len(header.cells), False), header
    headings = [_heading(cell, below.cell(index)) for index, cell in enumerate(header.cells)]
    return rows[:top], headings, [row for row in body if not row.comment]


def _converts(given: str, wanted: str) -> bool:
    try:
        return bool(given and units.factor(given, wanted))
    except InputError:
        return False


def _choose(
    path: object, headings: list[_Heading], body: list[_Row], columns: Sequence[tuple[str, str]]
) -> list[int]:
    """The place in the file of each wanted column: by name, else by unit, else in order."""
    width = len(headings) or max(len(row.cells) for row in body)
    numeric = [i for i in range(width) if any(_NUMBER.fullmatch(row.cell(i)) for row in body)]
    chosen: dict[str, int] = {}
    for name, _ in columns:
        found = _matches(name, headings)
        found = [index for index in found if index in numeric] or found
        if len(found) > 1:
            both = " and ".join(repr(headings[index].text) for index in found)
            raise InputError(f"header: {both} could each be {name}. Give that heading to just one of them.")
        if found and found[0] not in chosen.values():
            chosen[name] = found[0]
    free = [index for index in numeric if index not in chosen.values()]
    missing = [(name, unit) for name, unit in columns if name not in chosen]
    if missing and headings:
        fitting = [[i for i in free if _converts(headings[i].unit, unit)] for _, unit in missing]
        sure = [found[0] for found in fitting if len(found) == 1]
        free = sure if len(set(sure)) == len(missing) else free
    if missing and len(free) != len(missing):
        has = f"the headings are {', '.join(repr(h.text) for h in headings)}" if headings else "no header"
        widest = max(body, key=lambda row: row.numbers)
        raise InputError(
            f"line {widest.line}: {len(numeric)} columns of numbers and {has}, "
            f"so {missing[0][0]} cannot be found. Head the columns {', '.join(name for name, _ in columns)}; "
            "with decimal commas, put semicolons between them."
        )
    guessed = {name: index for (name, _), index in zip(missing, free, strict=False)}
    if told := [
        f"{headings[i].text!r} as {name}" for name, i in guessed.items() if headings and headings[i].name
    ]:
        warnings.warn(f"{path}: read {', '.join(told)}. If that is wrong, rename the columns.", stacklevel=3)
    return [(chosen | guessed)[name] for name, _ in columns]


def _without_footer(path: object, body: list[_Row], chosen: list[int]) -> list[_Row]:
    """The rows with something in a wanted column, less the notes and totals at the foot."""
    body = [row for row in body if any(row.cell(index) for index in chosen)]
    while len(body) > 1:
        last = body[-1]
        is_note = not last.numbers and sum(map(bool, last.cells)) < max(2, len(chosen))
        if _SUMMARY.fullmatch(label := next(filter(None, last.cells))):
            warnings.warn(
                f"{path}, line {last.line}: the row {label!r} is not a point; left out.", stacklevel=3
            )
        elif not is_note:
            break
        body.pop()
    return body


def _check_widths(body: list[_Row], headings: list[_Heading]) -> None:
    for row in body:
        if headings and any(_NUMBER.fullmatch(cell) for cell in row.cells[len(headings) :]):
            raise InputError(
                f"line {row.line}: {len(row.cells)} cells ({' | '.join(row.cells)[:60]}) under "
                f"{len(headings)} headings. Head every column; with decimal commas, separate by semicolons."
            )


def _scale(heading: _Heading | None, titles: list[_Row], name: str, unit: str) -> float:
    """What turns the column's bare numbers into `unit`."""
    if heading and heading.unit:
        try:
            return units.factor(heading.unit, unit)
        except InputError as error:
            cure = f"Head it like '{name} ({unit or '-'})'."
            raise InputError(f"heading {heading.text!r}: {error}. {cure}") from None
    # A title with a number in it, such as "Width (mm), 300", gives that number's unit.
    for row in (row for row in titles if not row.numbers or row.cells[0].lower().startswith("unit")):
        for stated in map(_unit, _IN_TITLE.findall(" ".join(row.cells))):
            if _converts(stated, unit) and units.factor(stated, unit) != 1:
                raise InputError(
                    f"line {row.line}: the title mentions {stated}, but the column {name} has no unit. "
                    f"Head it '{name} ({stated})' or '{name} ({unit or '-'})'."
                )
    return 1.0


def _decimal_mark(cell: str) -> str | None:
    """The decimal mark that this cell proves, if any: 1.234 and 1,234 prove none."""
    parts = _NUMBER.fullmatch(cell)
    marks = re.findall(r"[.,]", parts[1]) if parts else []
    if not parts or not marks or (_EITHER_WAY.fullmatch(parts[1]) and not parts[2]):
        return None
    if marks.count(marks[-1]) == 1:
        return str(marks[-1])
    grouped = re.fullmatch(r"[+-]?\d{1,3}([.,]\d{3})+", parts[1])
    return {".": ",", ",": "."}[marks[-1]] if grouped else None


def _value(
    path: object, row: _Row, index: int, marks: set[str | None], delimiter: str, scale: float, unit: str
) -> float:
    cell = row.cell(index)
    parts = _NUMBER.fullmatch(cell)
    if not parts:
        problem = f"{cell!r} is not a number" if cell else "the cell is empty"
        raise InputError(f"{problem}. Put a number there, or delete the row.")
    digits, mark = parts[1], _decimal_mark(cell)
    if mark is None and _EITHER_WAY.fullmatch(digits):
        sign = digits[-4]
        # With nothing else to go by, semicolons imply decimal commas and the rest decimal points.
        usual = "," if delimiter == ";" else "."
        readings = f"{cell!r} may mean {digits.replace(sign, '.')} or {digits.replace(sign, '')}"
        if len(marks) > 1 or (not marks and sign != usual):
            raise InputError(f"{readings}. Write it with no thousands separator, or with one more decimal.")
        mark = next(iter(marks), usual)
        if mark != sign:
            warnings.warn(
                f"{path}, line {row.line}: {readings}. The table's decimal mark is '{mark}', so it was read "
                "as the second.",
                stacklevel=3,
            )
    whole, _, fraction = digits.partition(mark or ".")
    is_whole = re.fullmatch(r"[+-]?(\d*|[1-9]\d{0,2}([ '’.,]\d{3})+)", whole)
    if not is_whole or not re.fullmatch(r"\d*", fraction):
        raise InputError(
            f"{cell!r} is not a number (a date, perhaps). Put a number there, or delete the row."
        )
    number = float(f"{re.sub(r'[^0-9+-]', '', whole)}.{fraction}0e{parts[2][1:] or 0}")
    number *= units.factor(_unit(parts[3]), unit) if parts[3] else scale
    if not math.isfinite(number):
        raise InputError(f"{cell!r} is too large to be a measurement.")
    return number
