"""Where one workspace can change how another's sections are shown."""

from collections.abc import Callable

from moveout.display import Panel
from moveout_app.plots.plot import Plot


class FilteredSection:
    """A pane's section as it is to be shown. This one leaves it as it is.

    A plugin that filters sections names a subclass as its `section_filter`.
    """

    def __init__(self, pane: Plot, source: Callable[[], Panel | None]) -> None:
        self.source = source

    @property
    def panel(self) -> Panel | None:
        return self.source()

    @property
    def caption(self) -> str:
        return ""

    def refresh(self) -> None:
        """The pane calls this when what `source` gives has changed."""
