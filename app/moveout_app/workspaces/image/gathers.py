"""The cubes at the current CMP: the image gather, and the stack against velocity."""

from moveout.data import Pick, Samples
from moveout.display import Panel, image_gather_panel
from moveout.migration.location import read_gathers
from moveout.velocity.snap import snap_to_peak
from moveout_app.document import PaneResult, Session
from moveout_app.jobs import Request
from moveout_app.plots import AxisLabel, PickPlot, TracePlot
from moveout_app.workspaces.image.view_model import MigrationAnalysis


class ImageGatherPane(TracePlot):
    """Along the picks, or at the slider's velocity."""

    def __init__(self, session: Session) -> None:
        self.migration = MigrationAnalysis.of(session)
        self._gathers = PaneResult[Samples](session, self._request)
        self._sliced: tuple[Samples, object, Panel] | None = None
        offsets = (0, session.survey.index.offset_range(absolute=True)[1])
        super().__init__(session, self._gathers, offsets, self.migration)
        self.migration.changed.connect(self._gathers.refresh)
        self.attach(self.migration)

    @property
    def panel(self) -> Panel | None:
        analysis, gathers, cached = self.migration, self._gathers.value, self._sliced
        if gathers is None or analysis.cubes is None:
            return None
        plan, picks, index = analysis.cubes.plan, analysis.editor.picks, analysis.constant_index
        if cached is None or cached[0] is not gathers or cached[1] != (picks, index):
            panel = image_gather_panel(gathers, plan, self.session.cursor.cdp, picks, index)
            cached = self._sliced = gathers, (picks, index), panel
        return cached[2]

    def x_label(self) -> AxisLabel:
        return AxisLabel.length("Offset", self.session.unit)

    def placeholder_text(self) -> str:
        return self.migration.placeholder_text

    def _request(self) -> Request | None:
        if (cubes := self.migration.cubes) is None:
            return None
        place, offsets = cubes.plan.place(self.session.cursor.cdp), cubes.plan.offsets
        self.x_range.set_limits(
            1.5 * offsets[0] - offsets[1] / 2, 1.5 * offsets[-1] - offsets[-2] / 2
        )
        return Request((cubes, place), read_gathers, cubes, place)


class FocusingPane(PickPlot):
    """Events are strongest at the velocity that focuses them."""

    def __init__(self, session: Session) -> None:
        self.migration = MigrationAnalysis.of(session)
        super().__init__(session, self.migration.spectra, self.migration)

        self.attach(self.migration)

    @property
    def panel(self) -> Panel | None:
        return self.migration.midpoint.focusing if self.migration.midpoint else None

    def snapped(self, click: Pick, time_reach: float, velocity_reach: float) -> Pick:
        midpoint, measure = self.migration.midpoint, self.session.state.migration.measure
        if midpoint is None:
            return click
        return snap_to_peak(midpoint.spectra, measure, click, time_reach, velocity_reach)
