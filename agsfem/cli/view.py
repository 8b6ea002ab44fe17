"""`agsfem view`: explore a stored result, or save a picture or an animation of it."""

from pathlib import Path
from typing import Annotated

import typer


def view(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A result folder.")],
    field: Annotated[
        str, typer.Option(metavar="NAME", help='A field, "mechanism" or "mesh"; to save, also a curve.')
    ] = "mechanism",
    step: Annotated[
        int | None, typer.Option(metavar="N", help="From 0. The default is the last loaded one.")
    ] = None,
    deformed: Annotated[bool, typer.Option("--deformed", help="Show the deformed shape.")] = False,
    mirror: Annotated[bool, typer.Option(help="Show both halves of a half model.")] = True,
    whole: Annotated[bool, typer.Option("--whole", help="Show the far field too.")] = False,
    revolve: Annotated[bool, typer.Option("--revolve", help="Show an axisymmetric model in 3D.")] = False,
    save: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Open no window: write a .png, .pdf or .svg, or all steps as a .gif."
        ),
    ] = None,
) -> None:
    """Explore a result in a window, or save a picture or an animation."""
    from agsfem.results.archive import load_result

    result = load_result(folder.expanduser())
    result.view(field, step=step, deformed=deformed, mirror=mirror, whole=whole, revolve=revolve, save=save)
    if save:
        typer.echo(f"Wrote {save}")
