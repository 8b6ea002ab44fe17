"""`agsfem new`: write a problem's example, to edit."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

from agsfem.errors import InputError


def new(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A problem from `agsfem list`.")],
    file: Annotated[
        Path | None, typer.Argument(metavar="[FILE.toml]", help="A new file. The default is NAME.toml.")
    ] = None,
) -> None:
    """Write a problem's commented example to a file, to edit."""
    from agsfem import plugins

    example: str = plugins.load("problems", name).example
    path = (file or Path()).expanduser()
    path = path / f"{name}.toml" if path.is_dir() else path
    if path.exists():
        raise InputError(f"{path} exists, and was left alone. Name another file: agsfem new {name} FILE.toml")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("x", encoding="utf-8") as stream:
            stream.write(example.lstrip("\n"))
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Name another file.") from None
    typer.echo(f"Wrote {path}. Edit it, then: agsfem run {shlex.quote(path.as_posix())}")
