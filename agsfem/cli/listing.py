"""`agsfem list`: every plugin that is installed, with one line about it."""

import inspect
from typing import TYPE_CHECKING

import typer

from agsfem.cli.console import AsJson, print_json, width

if TYPE_CHECKING:
    from agsfem.plugins import Kind

_HEADINGS: "dict[Kind, str]" = {
    "problems": "Problems (agsfem run NAME, agsfem new NAME)",
    "materials": "Materials (model = NAME, in a material's table)",
    "analyses": "Analyses (method = NAME, in [analysis])",
    "closed_forms": "Closed forms (agsfem calc NAME)",
    "cases": "Validation cases (agsfem validate NAME)",
    "commands": "Commands from plugins",
}


def list_plugins(as_json: AsJson = False) -> None:
    """List the problems, materials and other plugins."""
    from agsfem import plugins
    from agsfem.results.summary import aligned

    found = {kind: {name: _summary(kind, name) for name in plugins.names(kind)} for kind in _HEADINGS}
    if as_json:
        return print_json({str(kind): summaries for kind, summaries in found.items()})
    sections = [
        "\n".join([_HEADINGS[kind], *aligned(list(summaries.items()), width())])
        for kind, summaries in found.items()
        if summaries
    ]
    return typer.echo("\n\n".join(sections))


def _summary(kind: "Kind", name: str) -> str:
    from agsfem import plugins

    try:
        plugin = plugins.load(kind, name)
    except Exception as error:  # noqa: BLE001  One broken plugin must not hide the others.
        return f"Broken: {error}"
    summary = getattr(plugin, "summary", None)
    return (summary if isinstance(summary, str) else inspect.getdoc(plugin) or "").strip().partition("\n")[0]
