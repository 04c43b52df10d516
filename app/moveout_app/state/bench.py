"""A set of picks with the spectra that it is made on: stacking velocities, or migration's."""

from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QObject, Signal

from moveout.data import Pick
from moveout.display.panel import Panel, spectrum_panel
from moveout.spectra.scan import Spectra
from moveout.spectra.settings import Measure, ScanSettings
from moveout.spectra.width import Moments
from moveout_app.jobs.supplier import Supplier, Value
from moveout_app.state.cursor import Cursor
from moveout_app.state.document import Document
from moveout_app.state.editor import PickEditor
from moveout_app.state.references import References
from moveout_app.state.span import Span


@dataclass(frozen=True)
class SpectrumPanels:
    spectra: Spectra
    panels: dict[Measure, Panel]
    moments: dict[Measure, Moments]

    @classmethod
    def of(cls, spectra: Spectra, widths: bool) -> "SpectrumPanels":
        return cls(
            spectra,
            {measure: spectrum_panel(spectra, measure) for measure in spectra.coherence},
            {m: Moments.of(c, spectra.velocity) for m, c in spectra.coherence.items() if widths},
        )


class Bench(QObject):
    """`measures` are those on view."""

    errors_changed = Signal()
    spectra: Supplier[SpectrumPanels]

    def __init__(
        self, document: Document, cursor: Cursor, editor: PickEditor, velocities: Span
    ) -> None:
        super().__init__(document)
        self._document, self._cursor = document, cursor
        self.editor, self.velocities = editor, velocities
        self.measures: frozenset[Measure] = frozenset()
        self._suppliers: list[Supplier[Any]] = []
        self._references: tuple[int, object, References] | None = None
        # The editor signals every change of the document and of the CMP too.
        editor.changed.connect(self.refresh)

    @property
    def scan(self) -> ScanSettings:
        raise NotImplementedError

    @property
    def sigmas(self) -> dict[Pick, float]:
        """The standard errors known of the current CMP's picks."""
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    @property
    def lack(self) -> str:
        """Why there are no spectra, if the user can mend that."""
        return ""

    @property
    def outdated(self) -> str:
        """Why the spectra are not current, and will not become so by themselves."""
        return ""

    @property
    def idle(self) -> bool:
        return all(supplier.idle for supplier in self._suppliers)

    @property
    def references(self) -> References:
        cdp, state, known = self._cursor.cdp, self._document.state, self._references
        if known is None or known[0] != cdp or known[1] is not state:
            known = cdp, state, References.at(cdp, state, self.editor.migrated)
            self._references = known
        return known[2]

    def adopt(self, supplier: Supplier[Value]) -> Supplier[Value]:
        """See that its worker stops when the project closes."""
        self._suppliers.append(supplier)
        return supplier

    def set_shown(self, measure: Measure, shown: bool) -> None:
        self.measures = self.measures | {measure} if shown else self.measures - {measure}
        self.refresh()

    def close(self) -> None:
        for supplier in self._suppliers:
            supplier.close()


class Focus(QObject):
    """The bench that the keys and the pick table act on. Its signals follow whichever that is."""

    changed = Signal()
    errors_changed = Signal()

    def __init__(self, *benches: Bench) -> None:
        super().__init__(benches[0])
        self.bench = benches[0]
        for bench in benches:
            bench.editor.changed.connect(self.changed)
            bench.errors_changed.connect(self.errors_changed)

    @property
    def editor(self) -> PickEditor:
        return self.bench.editor

    def turn_to(self, bench: Bench) -> None:
        if bench is not self.bench and not self.editor.dragging:
            before, self.bench = self.editor, bench
            before.select(None)
            self.changed.emit()
            self.errors_changed.emit()
