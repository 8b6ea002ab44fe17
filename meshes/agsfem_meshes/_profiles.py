"""Structures that a problem draws in pieces, reported whole."""

from collections.abc import Sequence

import numpy as np

from agsfem.results.result import Overlay, Profile, Result


def join(result: Result, name: str, pieces: Sequence[str], hidden: Sequence[str] = ()) -> None:
    """Replace the profiles and drawings of `pieces`, which follow on from each other, by one.

    `hidden` pieces are drawn too, but their forces are shared with a solid, and so are left out.
    """
    drawn = [item for item in result.overlays if item.label in (*pieces, *hidden)]
    if drawn:
        whole = Overlay(name, drawn[0].kind, np.concatenate([item.segments for item in drawn]))
        result.overlays = [item for item in result.overlays if item.label not in (*pieces, *hidden)] + [whole]
    for step in result.steps:
        found = [step.profiles.pop(piece) for piece in pieces if piece in step.profiles]
        if found:
            keys = [key for key in found[0].values if all(key in piece.values for piece in found)]
            values = {key: np.concatenate([piece.values[key] for piece in found]) for key in keys}
            step.profiles[name] = Profile(np.concatenate([piece.points for piece in found]), values)


def keep(result: Result, names: Sequence[str]) -> None:
    """Drop every other profile, where the faces of many interfaces would bury the structures."""
    for step in result.steps:
        step.profiles = {name: step.profiles[name] for name in names if name in step.profiles}


def greatest_force(profile: Profile) -> float:
    """The greatest tension along a structure."""
    return max(float(profile.values["axial_force"].max()), 0.0)
