"""Where the cases run. Each way yields a job and its outcome as soon as it is known."""

from collections.abc import Callable, Generator

from agsfem.errors import InputError
from agsfem.studies.identity import Job
from agsfem.studies.solving import Outcome, attempt, on_cluster
from agsfem.worker import Worker, cores, side_by_side

Outcomes = Generator[tuple[Job, Outcome], None, None]

_CONNECT_SECONDS = 10


def locally(jobs: list[Job], processes: int | None) -> Outcomes:
    """On so many processes: by default one for each core that this one may use."""

    def solve(worker: Worker, job: Job) -> tuple[Job, Outcome]:
        return job, attempt(worker, job, check_program=False)

    return side_by_side(solve, jobs, processes or cores())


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
