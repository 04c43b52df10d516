"""Automatic picks: the field's velocities, at the events that it was fitted to."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from moveout.data import (
    Floats,
    InvertedField,
    Pick,
    PickSet,
    Profile,
    Survey,
    VelocityFunction,
    signal_time,
    significant,
)
from moveout.data.near_surface import FINE_INTERVAL
from moveout.runtime import Progress, silent
from moveout.spectra import ScanSettings
from moveout.velocity.inversion import Inversion
from moveout.velocity.peaks import EVEN_ODDS, Peaks
from moveout.velocity.settings import PickSettings

_GRID_METRES, _MIN_LOCATIONS = 250, 8  # Lateral detail against the work of checking picks.
# The evidence that a pick needs, beyond what makes its peaks as likely as not. A line needs one
# with more, since the longer it is, the more chances noise has.
_PICK_EVIDENCE, _LINE_EVIDENCE = 3.0, 6.0
_MIN_WEIGHT = 0.3


@dataclass(frozen=True)
class FieldUpdate:
    """New `profiles`, and the automatic picks that replace those of each CMP of `automatic`."""

    profiles: Mapping[int, Profile]
    automatic: Mapping[int, VelocityFunction]

    @property
    def count(self) -> int:
        return sum(map(len, self.automatic.values()))

    def applied_to(self, picks: PickSet, gap: float = 0.0) -> PickSet:
        """Hand picks stay as they now are, and no automatic one is put within `gap` s of one."""
        functions = {}
        for cdp, found in self.automatic.items():
            manual = picks[cdp].manual
            clear = (p for p in found if np.abs(manual.times - p.time).min(initial=np.inf) > gap)
            functions[cdp] = VelocityFunction([*manual, *clear])
        return picks.updated(functions, self.profiles)


def estimate_picking(survey: Survey, scan: ScanSettings) -> PickSettings:
    """A round grid of about 250 m, and picks no closer than can be told apart and edited."""
    most = min(_GRID_METRES / (survey.cdp_spacing or 10), len(survey.cdps) / _MIN_LOCATIONS)
    every = max(step for step in (1, 2, 5, 10, 20, 25, 50, 100) if step <= max(most, 1))
    time = signal_time(survey)
    spacing = max(2.5 * scan.window, time.size * time.step / 40)
    return PickSettings(every, spacing=significant(spacing))


def invert_line(
    inversion: Inversion, cdps: Collection[int], progress: Progress = silent
) -> FieldUpdate:
    """A whole new field, with picks at `cdps`. With no events and no hand picks, there is none."""
    profiles, events = inversion.solve(progress=progress)
    automatic = _picks_at(inversion, cdps, InvertedField(profiles), events)
    gone = dict.fromkeys(inversion.priors.picks.field.cdps, InvertedField.EMPTY)
    founded = any(automatic.values()) or len(inversion.priors.by_hand.place)
    return FieldUpdate(gone | profiles if founded else {}, automatic)


def invert_around(
    inversion: Inversion, cdps: Sequence[int], progress: Progress = silent
) -> FieldUpdate:
    """The field near `cdps` and near changed hand picks, solved again.

    Those CMPs get new picks, as do all others there that have some. For picks that have no field,
    the profiles are only those near `cdps`.
    """
    picks = inversion.priors.picks
    runs = inversion.reach([*cdps, *picks.unsolved])
    if not picks.is_inverted:
        profiles, events = inversion.solve(runs, None, progress)
        return FieldUpdate(profiles, _picks_at(inversion, cdps, InvertedField(profiles), events))
    if not inversion.suits(picks.field):  # Its knots or nodes have changed with the settings.
        return invert_line(inversion, {*picks.cdps, *cdps}, progress)
    profiles, events = inversion.solve(runs, picks.field, progress)
    moved = picks.field.updated(profiles)
    picked = np.array(picks.cdps)
    near = picked[moved.affected_since(picks.field, picked)].tolist()
    return FieldUpdate(profiles, _picks_at(inversion, {*near, *cdps}, moved, events))


def _picks_at(
    inversion: Inversion, cdps: Collection[int], field: InvertedField, events: Peaks
) -> dict[int, VelocityFunction]:
    priors, source = inversion.priors, inversion.source
    bent = PickSet({cdp: priors.picks[cdp].manual for cdp in priors.picks.cdps}, field)
    centres = np.array([np.mean(group) for group in source.groups])
    reach = max(float(np.median(np.diff(centres))) if len(centres) > 1 else 0, 1)
    functions, most = {}, 0.0
    digits = 5 + (inversion.survey.time.step < FINE_INTERVAL)
    for cdp in sorted(cdps):
        times, evidence = _events_at(cdp, events, reach, source.band.window)
        if priors.stacking and priors.guide.cdps and (evidence > _PICK_EVIDENCE).any():
            # Too few offsets survive migration at early times for the events there to show.
            guide = priors.guide[min(priors.guide.cdps, key=lambda at: abs(at - cdp))].times
            early = guide[guide < times[evidence > _PICK_EVIDENCE].min()]
            times, evidence = (
                np.r_[times, early],
                np.r_[evidence, np.full(len(early), _PICK_EVIDENCE + 1e-6)],
            )
        velocities = bent.velocity_at(cdp, times) if bent.cdps else field.rms(cdp, times)
        scanned = (velocities >= source.scan.vmin) & (velocities <= source.scan.vmax)
        usable = scanned & (priors.allows(cdp, times, velocities) > 0) & (evidence > _PICK_EVIDENCE)
        taken, picks = [*priors.picks[cdp].manual.times], []
        etas = priors.picks.eta_at(cdp, times).round(4) + 0.0
        for n in np.flatnonzero(usable)[np.argsort(-evidence[usable], kind="stable")]:
            if all(abs(times[n] - other) >= priors.picking.spacing for other in taken):
                taken.append(times[n])
                time, velocity = round(float(times[n]), digits), round(float(velocities[n]), 2)
                picks.append(Pick(time, velocity, float(etas[n]), automatic=True))
                most = max(most, evidence[n])
        functions[cdp] = VelocityFunction(picks)
    if most < _LINE_EVIDENCE + math.log(len(cdps) or 1):
        return dict.fromkeys(functions, PickSet.EMPTY)
    return functions


def _events_at(cdp: int, events: Peaks, reach: float, window: float) -> tuple[Floats, Floats]:
    """Their times at `cdp`, between those of the spectra on either side, and their evidence.

    `reach` is the distance between spectra, in CDP numbers.
    """
    near = events[(np.abs(events.cdp - cdp) < 1.5 * reach) & (events.weight > _MIN_WEIGHT)]
    apart = np.abs(near.cdp - cdp) / reach
    same = np.abs(near.time[apart <= 0.75, None] - near.time) < window / 2
    weights = same * (1 - apart).clip(1e-3)
    excess = (near.evidence - EVEN_ODDS).clip(0)
    return weights @ near.time / weights.sum(axis=1), same @ excess
