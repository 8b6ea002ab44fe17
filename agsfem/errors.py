"""What agsfem raises and warns of."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Bad input. The message names the place, the value and the cure."""


class ValidityWarning(UserWarning):
    """A closed-form model was used outside the range in which its source supports it."""


def suggest(name: str, choices: Iterable[str]) -> str:
    """A sentence that offers the nearest of `choices` to a misspelt `name`, or lists them all."""
    known = sorted(choices)
    nearest = get_close_matches(name.lower(), known, n=1)
    if nearest:
        return f"Did you mean '{nearest[0]}'?"
    return f"Choose from: {', '.join(known)}." if known else "None is defined."
