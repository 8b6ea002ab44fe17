"""The numbers that the source documents print or measured."""

import tomllib
from importlib.resources import files
from typing import Any


def published(name: str) -> dict[str, Any]:
    """The shipped data file `data/<name>.toml`, which states its source and its units."""
    return tomllib.loads((files("agsfem_validation") / "data" / f"{name}.toml").read_text(encoding="utf-8"))
