"""Put back the moveout of traces that were stored with NMO applied."""

from dataclasses import dataclass, field, replace
from typing import Self

from moveout.data import Gather, PickSet
from moveout.nmo import undo_nmo
from moveout.preprocess.step import Step


@dataclass(frozen=True)
class RemoveNmo(Step):
    """Puts back the moveout of corrected traces. See Traces › Remove applied NMO."""

    label, has_option, varies_by_cmp = "Remove applied NMO", False, True
    picks: PickSet = field(default_factory=PickSet)

    def apply(self, gather: Gather) -> Gather:
        if not self.picks.cdps:
            return gather
        at = gather.cdp, gather.time.values
        return undo_nmo(gather, self.picks.velocity_at(*at), self.picks.eta_at(*at))

    def scaled(self, factor: float) -> Self:
        return replace(self, picks=self.picks.scaled(factor))

    def __str__(self) -> str:
        return "NMO removed" if self.picks.cdps else ""


STEP = RemoveNmo
