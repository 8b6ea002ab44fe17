"""From a text to rows of cells, whatever separates them."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass

from agsfem.errors import InputError
from agsfem.tables.numbers import NUMBER

_NEGATIVE = re.compile(r"\((\d[\d.,]*)\)|(\d[\d.,]*)-")
_COMMENT = re.compile(r"(?:#(?!#+$|N/A|[A-Z/0]+[!?])+|//|%(?=\s*\w\w))\s*")
_PLAIN = str.maketrans("−–\xa0\u202f\u2009（）［］", "--   ()[]", "\u200b")


@dataclass(frozen=True)
class Row:
    """The cells of a line that is not empty."""

    line: int
    cells: tuple[str, ...]
    comment: bool

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    @property
    def numbers(self) -> int:
        return 0 if self.comment else sum(bool(NUMBER.fullmatch(cell)) for cell in self.cells)


def split(text: str, wanted: int) -> tuple[str, list[Row]]:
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


def _rows(text: str, delimiter: str) -> Iterator[Row]:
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
            yield Row(line, tuple(cells), bool(comment))


def _words(line: str) -> list[str]:
    """The cells of a line set out with spaces, where a heading may hold single spaces of its own."""
    words = re.findall(r'"[^"]*"|\S+(?: ?[(\[][^)\]]*[)\]](?<![\d.][)\]]))?', line)
    wide = re.split(r"\s{2,}", line.strip())
    is_text = not any(NUMBER.fullmatch(word) for word in words)
    return wide if is_text and len(wide) > 1 and not line.lstrip().startswith(("[", "(")) else words
