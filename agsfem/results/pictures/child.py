"""A process of its own for whatever needs OpenGL. Where there is none, VTK does not raise: it crashes."""

import sys
from collections.abc import Callable
from typing import Any

from agsfem.errors import InputError
from agsfem.worker import Worker, WorkerDied


class NoOpenGL(Exception):
    """The child process crashed, hung or could not draw."""


class Child:
    """Starts loading VTK at once, and runs functions on request until its `with` block ends."""

    def __init__(self) -> None:
        self._worker = Worker("pyvista.plotting", "matplotlib.pyplot")
        self._worker.start()
        self._failure: str | None = None

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self._worker.stop()

    def call(self, function: Callable[..., Any], *arguments: Any, seconds: float | None = 60) -> Any:
        """`function(*arguments)` in the child. After one crash or hang, no more are tried."""
        if self._failure is None:
            try:
                return self._worker.call(_guarded, function, *arguments, seconds=seconds)
            except WorkerDied as error:
                self._failure = f"VTK ended with {error}"
        raise NoOpenGL(self._failure)


def _guarded(function: Callable[..., Any], *arguments: Any) -> Any:
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A crash is expected, and must leave no core file.
    try:
        return function(*arguments)
    except (InputError, NoOpenGL):
        raise
    except Exception as error:  # A broken VTK may raise anything.
        raise NoOpenGL(repr(error)) from error
