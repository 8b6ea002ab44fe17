"""The outcomes that a sweep has stored, so that it need not compute them again."""

import hashlib
import json
from pathlib import Path, PurePosixPath

from agsfem.results.folder import Batch, written_files
from agsfem.studies.solving import Outcome

_LASTING = ("solved", "stalled", "unstable", "unbounded")
"""The same inputs would end the same way again."""


def recall(folder: Path, keys: set[str]) -> dict[str, Outcome]:
    """The stored outcomes of those keys. One that has been edited or damaged is not trusted."""
    found = {}
    for name, digests in written_files(folder).items():
        key = PurePosixPath(name).stem.partition("-")[0]
        if key in keys and (folder / name).is_file():
            data = (folder / name).read_bytes()
            if hashlib.sha256(data).hexdigest() in digests:
                found[key] = json.loads(data)
    return found


def keep(folder: Path, key: str, outcome: Outcome) -> None:
    """Store an outcome, unless another try might give a different one."""
    if outcome["status"] in _LASTING:
        with Batch(folder) as batch:
            batch.path(f"cases/{key}.json").write_text(json.dumps(outcome, indent=1), encoding="utf-8")
