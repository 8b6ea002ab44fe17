"""`agsfem validate`. The cases and their report are a plugin, which the engine does not import."""

from pathlib import Path
from typing import Annotated

import typer

from agsfem.cli.console import AsJson


def validate(
    cases: Annotated[
        list[str] | None, typer.Argument(metavar="[CASE...]", help="From `agsfem list`. The default is all.")
    ] = None,
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="The folder of the report.")] = None,
    as_json: AsJson = False,
    full: Annotated[bool, typer.Option("--full", help="Run the long version of each case.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="The number of cases to run at once.")
    ] = None,
) -> None:
    """Put agsfem and the closed forms to the test, and write a report."""
    from agsfem import plugins

    command = plugins.load("commands", "validate")
    raise typer.Exit(command(cases=list(cases or ()), out=out, as_json=as_json, full=full, jobs=jobs))
