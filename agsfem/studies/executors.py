"""Where the cases run. Each way yields a job and its outcome as soon as it is known."""

import os
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, as_completed
from queue import SimpleQueue

from agsfem.errors import InputError
from agsfem.studies.identity import Job
from agsfem.studies.solving import Outcome, attempt, on_cluster
from agsfem.worker import Worker

Outcomes = Generator[tuple[Job, Outcome], None, None]

_CONNECT_SECONDS = 10


def locally(jobs: list[Job], processes: int | None) -> Outcomes:
    """On so many processes: by default one for each core that this one may use."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = [Worker() for _ in range(min(processes or cores, len(jobs)))]
    idle: SimpleQueue[Worker] = SimpleQueue()
    for worker in workers:
        idle.put(worker)

    def solve(job: Job) -> tuple[Job, Outcome]:
        worker = idle.get()
        try:
            return job, attempt(worker, job, check_program=False)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        for future in as_completed([threads.submit(solve, job) for job in jobs]):
            yield future.result()
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.close()


def on_dask(jobs: list[Job], address: str, report: Callable[[str], None]) -> Outcomes:
    """On the workers of a Dask scheduler, which gives a lost worker's cases to another."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "agsfem[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"No Dask scheduler answers at '{address}' ({error}). Check the address, as in "
            "tcp://127.0.0.1:8786, or leave --scheduler out to run on this machine."
        ) from None
    with client:
        if not client.nthreads():
            report(f"waiting for a worker to join {address}")
        futures = {client.submit(on_cluster, job, pure=False): job for job in jobs}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:  # noqa: BLE001  Such as a case that has outlived several workers.
                outcome = {"status": "error", "message": f"{type(error).__name__}: {error}"}
            yield futures[future], outcome
