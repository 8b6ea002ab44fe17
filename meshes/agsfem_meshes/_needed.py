"""Keys that only some variants of a problem, or some questions, need."""

from typing import Any

from agsfem.errors import InputError
from agsfem.model import Problem


def needed(problem: Problem, key: str, who: str) -> Any:
    """The value of the key. `who` needs it, as in "rods need"."""
    if (value := getattr(problem, key)) is None:
        raise InputError(f"problem.{key} is missing, and {who} it. Give it.")
    return value
