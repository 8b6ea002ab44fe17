"""A whole run of cases, and its files."""

import json
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from agsfem.errors import InputError
from agsfem.results.spreadsheet import write_csv
from agsfem_validation._case import KINDS
from agsfem_validation._record import Record

FORMAT_VERSION = 1
JSON_FILE = "validation.json"


def in_order(records: list[Record]) -> list[Record]:
    """By kind and then by name. A case that did not even load has no kind, and comes first."""
    return sorted(records, key=lambda record: (("", *KINDS).index(record.kind), record.name))


def tally(records: list[Record]) -> str:
    """The number of claims with each verdict, in words."""
    counts = Counter(claim.verdict for record in records for claim in record.claims)
    return ", ".join(f"{word} {count}" for word, count in counts.most_common())


@dataclass(frozen=True)
class Outcome:
    """`records` are in the order of the report."""

    records: list[Record]
    mode: str
    date: str
    versions: dict[str, str]

    def failures(self) -> list[tuple[str, str]]:
        """The case and a line of text, for all that fails the command."""
        found = []
        for record in self.records:
            found += [(record.name, f"It crashed. {record.crash}")] * bool(record.crash)
            for claim in filter(lambda claim: claim.failed, record.claims):
                numbers = " against ".join(filter(None, claim.shown))
                told = ", ".join(filter(None, (numbers, claim.statement)))
                drifted = f" It has drifted. {claim.drift}" if claim.drift else ""
                found.append((record.name, f"{claim.text}: {told}.{drifted}"))
        return found

    def as_data(self, without: tuple[str, ...] = ("pictures",)) -> dict[str, Any]:
        """The content of validation.json."""
        failures = [f"{name}: {line}" for name, line in self.failures()]
        cases = [record.as_data() for record in self.records]
        return {
            "status": "failed" if failures else "passed",
            "failures": failures,
            "mode": self.mode,
            "date": self.date,
            "versions": self.versions,
            "format_version": FORMAT_VERSION,
            "cases": [{key: case[key] for key in case if key not in without} for case in cases],
        }

    @classmethod
    def read(cls, folder: Path) -> "Outcome":
        """That of the finished run in `folder`, without its pictures."""
        try:
            data = json.loads((folder / JSON_FILE).read_bytes())
            records = [Record.from_data(case) for case in data["cases"]]
            return cls(records, data["mode"], data["date"], data["versions"])
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(
                f"{folder} holds no finished validation. Run: agsfem validate --out {folder}"
            ) from None

    def write_verdicts(self, path: Path) -> None:
        """A CSV file with one row for each claim, and for each crash."""
        numbers = ("value", "value_uncertainty", "reference", "reference_uncertainty", "unit")
        header = ["kind", "case", "claim", "verdict", "failed", "detail", *numbers]
        header += ["value_shown", "reference_shown", "criterion", "drift", "source"]
        rows: list[list[object]] = []
        for record in self.records:
            if record.crash:
                crashed = [record.kind, record.name, record.title, "crashed", True, record.crash]
                rows.append([*crashed, *[None] * (len(header) - len(crashed) - 1), record.source])
            for claim in record.claims:
                row: list[object] = [record.kind, record.name, claim.text, claim.verdict, claim.failed]
                row.append(claim.detail)
                for number in (claim.value, claim.reference):
                    row += [number.value, number.error] if number and number.known else [None, None]
                rows.append([*row, claim.unit, *claim.shown, claim.criterion, claim.drift, record.source])
        write_csv(path, header, rows)
