"""The versions of the software on which a result depends."""

import platform
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, entry_points, version

_LIBRARIES = ("numpy", "scipy", "numba", "scikit-fem", "pypardiso", "clarabel", "mmgpy", "shapely")
_PLUGIN_GROUPS = ("agsfem.problems", "agsfem.materials", "agsfem.analyses")


@cache
def installed_versions() -> dict[str, str]:
    """Of agsfem, Python, the numerical libraries, and whatever adds a problem, material or method."""
    found = {"agsfem": "unknown", "python": platform.python_version()}
    for name in ("agsfem", *_LIBRARIES):
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    providers = {point.dist for group in _PLUGIN_GROUPS for point in entry_points(group=group)}
    return found | dict(sorted((dist.name, dist.version) for dist in providers if dist))
