"""The findings that ship with the package, and whether a new run has drifted from them."""

import json
from dataclasses import replace
from pathlib import Path

from agsfem_validation._claims import Claim
from agsfem_validation._estimate import Estimate
from agsfem_validation._record import Record

FOLDER = Path(__file__).with_name("findings")
_ROUND_OFF = 1e-4
"""The share by which an exact number may move, as the root or optimum of a closed form does."""


def recorded(mode: str) -> dict[str, Record]:
    """The findings of a quick or a full run, by case."""
    path = FOLDER / f"{mode}.json"
    cases = json.loads(path.read_text(encoding="utf-8")) if path.exists() else []
    return {data["name"]: Record.from_data(data) for data in cases}


def store(mode: str, records: list[Record]) -> None:
    """Write the claims alone, one to a line, so that a change is easy to review."""
    blocks = []
    for record in sorted(records, key=lambda record: record.name):
        data = record.as_data()
        head = json.dumps({key: data[key] for key in ("name", "kind", "title", "source")}, ensure_ascii=False)
        lines = (json.dumps(claim | {"drift": ""}, ensure_ascii=False) for claim in data["claims"])
        blocks.append(f'{head[:-1]}, "claims": [\n ' + ",\n ".join(lines) + "\n]}")
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / f"{mode}.json").write_text("[\n" + ",\n".join(blocks) + "\n]\n", encoding="utf-8", newline="\n")


def with_drift(record: Record, before: Record | None) -> Record:
    """`record` with its drifted claims marked, and a failing line for each that it no longer makes."""
    if before is None or record.crash:
        return record
    old = {claim.text: claim for claim in before.claims}
    claims = [
        replace(claim, drift=drift(claim, old.pop(claim.text))) if claim.text in old else claim
        for claim in record.claims
    ]
    gone = [Claim(text, "withdrawn", drift=f"It was recorded as: {old[text].statement}.") for text in old]
    return replace(record, claims=claims + gone)


def drift(now: Claim, before: Claim) -> str:
    """Says how a claim has moved beyond its uncertainty, if it has.

    Uncertain numbers are compared, not their verdict, which round-off may flip at the edge of a tolerance.
    """
    pairs = [(a, b) for a, b in ((now.value, before.value), (now.reference, before.reference)) if a and b]
    scale = max((abs(b.value) for _, b in pairs if b.known), default=0.0)
    certain = not any(a.error or b.error for a, b in pairs)
    moved = any(_moved(a, b, scale) for a, b in pairs)
    if moved or (certain and now.verdict != before.verdict and not before.failed):
        numbers = " against ".join(filter(None, before.shown))
        return f"It was recorded as: {', '.join(filter(None, (numbers, before.statement)))}."
    return ""


def _moved(now: Estimate, before: Estimate, scale: float) -> bool:
    if not (now.known and before.known):
        return now.known != before.known
    # The two intervals must overlap, and an answer gains no room by becoming less certain.
    room = before.error + min(now.error, before.error) + _ROUND_OFF * scale
    return abs(now.value - before.value) > room
