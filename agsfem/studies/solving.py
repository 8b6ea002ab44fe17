"""One case, solved in a child process of one thread, on this machine or a cluster's."""

import tempfile
import threading
from functools import cache
from pathlib import Path
from typing import Any

from agsfem.errors import InputError, collecting
from agsfem.results.versions import installed_versions
from agsfem.studies.identity import Job, contents, program_of
from agsfem.worker import Worker, WorkerDied

Outcome = dict[str, Any]
"""What result.json holds, or only a `status` and a `message`."""

ATTEMPTS = 3

_threads = threading.local()
_loaded_program = cache(program_of)


def attempt(worker: Worker, job: Job, check_program: bool) -> Outcome:
    """The outcome of a job. If the process dies, another is started."""
    for _ in range(ATTEMPTS):
        try:
            return dict(worker.call(_solve, job, check_program))
        except WorkerDied as death:
            reason = str(death)
    cure = "If memory ran out, use fewer --jobs or a coarser mesh."
    return {"status": "error", "message": f"Its process died {ATTEMPTS} times ({reason}). {cure}"}


def on_cluster(job: Job) -> Outcome:
    """The task that Dask runs. Each thread of a Dask worker keeps a process of its own."""
    if not hasattr(_threads, "worker"):
        _threads.worker = Worker()
    outcome = attempt(_threads.worker, job, check_program=True)
    if outcome["status"] == "wrong_version":  # The process may be older than the installation.
        _threads.worker.stop()
        outcome = attempt(_threads.worker, job, check_program=True)
    return outcome


def _solve(job: Job, check_program: bool) -> Outcome:
    try:
        if check_program and (here := _loaded_program(job.plugins)) != job.program:
            unlike = [name for name in job.program if here.get(name) != job.program[name]] or [*job.program]
            both = (f"{name} {here.get(name, 'not at all')}, not {job.program[name]}" for name in unlike)
            message = f"The worker has {'; '.join(both)}. Install the same release on every machine."
            return {"status": "wrong_version", "message": message}
        from agsfem.runner import run

        notes: list[str] = []
        with tempfile.TemporaryDirectory() as folder, collecting(notes):
            outcome = run(_with_files(job, Path(folder))).summary()
        outcome["warnings"][:0] = notes
    except InputError as error:
        return {"status": "bad_input", "message": str(error)}
    except Exception as error:  # noqa: BLE001  One case must not end the sweep.
        return {"status": "error", "message": f"{type(error).__name__}: {error}"}
    unlike = [
        f"{name} {own}" for name, own in installed_versions().items() if job.libraries.get(name, own) != own
    ]
    if unlike:
        outcome["warnings"].append(f"The worker has other versions than this machine: {', '.join(unlike)}.")
    return outcome | {"model": job.model}


def _with_files(job: Job, folder: Path) -> dict[str, Any]:
    """The model, pointed at copies of those of its files that are missing or different here."""
    moved = {}
    for number, (path, files) in enumerate(job.files.items()):
        if files and contents(path) != files:
            home = folder.joinpath(str(number), *["in"] * max(name.count("../") for name in files))
            home.mkdir(parents=True)
            for name, data in files.items():
                if not Path(name).is_absolute():
                    (home / name).parent.mkdir(parents=True, exist_ok=True)
                    (home / name).write_bytes(data)
            moved[path] = str(home / next(iter(files)))

    def redirected(value: Any) -> Any:
        if isinstance(value, dict):
            return {key: redirected(item) for key, item in value.items()}
        if isinstance(value, list):
            return [redirected(item) for item in value]
        return moved.get(value, value)

    return dict(redirected(job.model))
