"""Running cases side by side, each in a child process of one thread."""

import os
from collections.abc import Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from queue import SimpleQueue

from agsfem.worker import Worker, WorkerDied
from agsfem_validation._case import Case
from agsfem_validation._execute import blank, execute, load_case
from agsfem_validation._record import Record

_PATIENCE = 30
"""A case is taken to hang after this many times its stated cost, but never before `_LEAST_WAIT` s."""
_LEAST_WAIT = 1200


def cores() -> int:
    """The number that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_all(cases: dict[str, Case], full: bool, named: set[str], jobs: int) -> Generator[Record, None, None]:
    """Yields each record as its case ends. The longest cases start first, so that all end together."""
    workers = [Worker() for _ in range(jobs)]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def run(name: str) -> Record:
        worker, limit = idle.get(), max(_LEAST_WAIT, _PATIENCE * max(cases[name].seconds))
        try:
            record: Record = worker.call(_in_child, name, full, name in named, seconds=limit)
        except WorkerDied as death:
            record = blank(name, cases[name], full)
            record.crash = (
                f"Its process died ({death}): it crashed, took over {limit:g} s, or ran out of memory, "
                "against which fewer --jobs help."
            )
        except Exception as error:  # noqa: BLE001  Such as a record that cannot be sent back.
            record = blank(name, cases[name], full)
            record.crash = f"{type(error).__name__}: {error}"
        finally:
            idle.put(worker)
        return record

    threads = ThreadPoolExecutor(jobs)
    try:
        order = sorted(cases, key=lambda name: -cases[name].seconds[full])
        for future in as_completed([threads.submit(run, name) for name in order]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()


def _in_child(name: str, full: bool, named: bool) -> Record:
    return execute(name, load_case(name), full, named)
