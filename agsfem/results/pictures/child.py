"""A process of its own for whatever needs OpenGL. Where there is none, VTK does not raise: it crashes."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar

from agsfem.errors import InputError

_Value = TypeVar("_Value")


class NoOpenGL(Exception):
    """The child process crashed, hung or could not draw."""


class Child:
    """Starts at once, and runs functions on request until its `with` block ends."""

    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"import {__name__} as child; child.serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,  # Ctrl-C stops the analysis, whose last state is still to be drawn.
        )

    def __enter__(self) -> "Child":
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        with suppress(OSError):  # A request that a dead child never read cannot be flushed.
            self._process.__exit__(None, None, None)
        self._process.wait()

    def call(self, function: Callable[..., _Value], *arguments: Any, seconds: float | None = 60) -> _Value:
        """`function(*arguments)` in the child, which is given up for hung after so many seconds."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        watchdog = threading.Timer(seconds or threading.TIMEOUT_MAX, self._process.kill)
        watchdog.start()
        try:
            pickle.dump((function, arguments), requests)
            requests.flush()
            reply = pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise NoOpenGL("VTK crashed or hung") from None
        finally:
            watchdog.cancel()
        if isinstance(reply, Exception):
            raise reply
        return reply


def serve() -> None:
    """The child's own loop. It ends when the parent closes the pipe, or dies."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # A crash is expected, and must leave no core file.
    from agsfem.results.pictures.rendering import warm_up

    warm_up()
    requests = os.fdopen(0, "rb")
    while requests.peek(1):
        function, arguments = pickle.load(requests)
        try:
            reply = function(*arguments)
        except (InputError, NoOpenGL) as error:
            reply = error
        except Exception as error:  # noqa: BLE001  The parent decides what follows.
            reply = NoOpenGL(repr(error))
        pickle.dump(reply, replies)
        replies.flush()
