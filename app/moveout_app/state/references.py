"""The functions that are drawn beside the picks of the current CMP."""

from dataclasses import dataclass

from moveout.picking.function import VelocityFunction
from moveout.picking.pick_set import PickSet
from moveout.project.contents import Contents


@dataclass(frozen=True)
class References:
    """Each is empty where there is none. `neighbours` are by CDP."""

    neighbours: dict[int, VelocityFunction]
    interpolated: VelocityFunction
    guide: VelocityFunction
    corridor: list[VelocityFunction]

    @classmethod
    def at(cls, cdp: int, contents: Contents, migrated: bool) -> "References":
        """The guide of the migration picks is the stacking picks."""
        picks, corridor = contents.picks_of(migrated), contents.picking.corridor
        near = {at: picks[at] for at in picks.neighbours(cdp) if at is not None}
        shown = near if contents.display.neighbours else {}
        # With one neighbour drawn, the interpolated function would only cover it.
        interpolated = picks.between(cdp) if len(shown) == 2 or not picks[cdp] else PickSet.EMPTY
        guide = middle = (contents.picks if migrated else contents.sets.guide_picks).function_at(
            cdp
        )
        if corridor and not guide:
            middle = picks.mapped(lambda function: function.manual).function_at(cdp)
        factors = (max(1 - corridor / 100, 0.01), 1 + corridor / 100) if corridor and middle else ()
        return cls(shown, interpolated, guide, [middle.scaled(factor) for factor in factors])
