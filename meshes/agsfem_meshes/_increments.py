"""Sheets and rods that end by sliding through soil at rest, where the soil's increments show nothing."""

from dataclasses import replace

import numpy as np

from agsfem.results.result import Result

_INCREMENTS = ("displacement_increment", "shear_strain_increment", "dissipation")


def end_with_whole_pull(result: Result) -> None:
    """Repeat the last state of an elastoplastic run, with its increments summed since the initial stress."""
    last = result.steps[-1]
    summed = {name: np.sum([step.fields[name] for step in result.steps[1:]], axis=0) for name in _INCREMENTS}
    result.steps.append(replace(last, label="the whole pull", fields=last.fields | summed))


def drop_idle_increments(result: Result) -> None:
    """Once the rod slides through soil at rest, the soil's increments are only the iteration's error.

    Without them, the picture of the mechanism shows the plastic strain that the rod has left.
    """
    rods = [step.profiles.get("rod") for step in result.steps]
    for step, before, after in zip(result.steps[1:], rods, rods[1:], strict=False):
        if before and after and step.motion is not None:
            slid = abs(after.values["displacement"] - before.values["displacement"]).max()
            if abs(step.motion).max() < 0.003 * slid and "plastic_shear_strain" in step.fields:
                step.fields = {name: field for name, field in step.fields.items() if name not in _INCREMENTS}
