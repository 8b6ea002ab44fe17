"""The contract of a parametric problem (entry-point group `agsfem.problems`)."""

from typing import TYPE_CHECKING, Any, ClassVar

from agsfem.model.table import Table

if TYPE_CHECKING:
    from agsfem.model.model import Model


class Problem(Table):
    """Parameters in, a section out. A plugin subclasses it; its docstring's first line is its summary."""

    example: ClassVar[str]
    """A commented model file that solves as it stands."""

    kind: str
    """The registered name of the problem."""

    def section(self, model: "Model") -> dict[str, Any]:
        """The keys of a Model that this problem sets, given the user's materials and settings.

        Lists are put in front of the user's own. `mesh` and `analysis` are dictionaries of defaults,
        which the user's keys override. `materials` replaces the user's. Any other key, such as
        `geometry`, is then not the user's to set.
        """
        raise NotImplementedError

    def interpret(self, model: "Model", result: Any) -> None:
        """Add this problem's measures, curves, overlays and warnings to the `agsfem.Result` of `model`.

        It is called whatever the status, with the model that was solved.
        """
