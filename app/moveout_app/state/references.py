"""The functions that are drawn beside the picks of the current CMP."""

from dataclasses import dataclass

from moveout.data import PickSet, VelocityFunction
from moveout.project.state import ProjectState


@dataclass(frozen=True)
class References:
    """Each is empty where there is none. `neighbours` are by CDP."""

    neighbours: dict[int, VelocityFunction]
    interpolated: VelocityFunction
    guide: VelocityFunction
    corridor: list[VelocityFunction]

    @classmethod
    def at(cls, cdp: int, state: ProjectState, migrated: bool) -> "References":
        """The guide of the migration picks is the stacking picks."""
        picks, corridor = state.picks_of(migrated), state.picking.corridor
        near = {at: picks[at] for at in picks.neighbours(cdp) if at is not None}
        shown = near if state.display.neighbours else {}
        # With one neighbour drawn, the interpolated function would only cover it.
        interpolated = picks.between(cdp) if len(shown) == 2 or not picks[cdp] else PickSet.EMPTY
        guide = middle = (state.picks if migrated else state.sets.guide_picks).function_at(cdp)
        if corridor and not guide:
            middle = picks.mapped(lambda function: function.manual).function_at(cdp)
        factors = (max(1 - corridor / 100, 0.01), 1 + corridor / 100) if corridor and middle else ()
        return cls(shown, interpolated, guide, [middle.scaled(factor) for factor in factors])
