"""Run a command in an empty folder, and measure its time and memory. Linux and macOS."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

Record = dict[str, Any]

_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "MKL", "OPENBLAS", "NUMBA")}


def measure(command: list[str], cpu_limit: int, cold: bool = False) -> Record:
    """The last JSON object that it printed, with `process` seconds, peak `megabytes` and the `exit` status.

    A `cold` run has an empty cache of compiled kernels.
    """
    limited = ["sh", "-c", f'ulimit -c 0; ulimit -S -t {cpu_limit}; exec "$@"', "sh", *command]
    with tempfile.TemporaryDirectory() as folder:
        environment = os.environ | _ONE_THREAD | ({"NUMBA_CACHE_DIR": f"{folder}/kernels"} if cold else {})
        # Users' Python keeps its byte code.
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        out, errors = Path(folder, "out.txt"), Path(folder, "errors.txt")
        with out.open("w") as stdout, errors.open("w") as stderr:
            started = time.perf_counter()
            child = subprocess.Popen(limited, cwd=folder, env=environment, stdout=stdout, stderr=stderr)
            _, status, usage = os.wait4(child.pid, 0)
            wall = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(status)
        record = _last_object(out.read_text(errors="replace"))
        complaint = errors.read_text(errors="replace")
    if child.returncode == -signal.SIGINT:
        raise KeyboardInterrupt
    if child.returncode == -signal.SIGXCPU:
        record |= {"finished": False, "reason": f"stopped at {cpu_limit} CPU s"}
    elif child.returncode and "status" not in record:
        record |= {"finished": False, "reason": f"ended with exit status {child.returncode}"}
        print(complaint[-2000:], file=sys.stderr)
    return record | {
        "process": {"wall": wall, "cpu": usage.ru_utime + usage.ru_stime},
        "megabytes": usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024),
        "exit": child.returncode,
    }


def _last_object(text: str) -> Record:
    """The whole text if that is JSON, or else its last line that is."""
    for candidate in [text, *reversed(text.splitlines())]:
        with suppress(ValueError):
            if isinstance(found := json.loads(candidate), dict):
                return found
    return {}
