"""Modelled field lines as surveys and files, and how results on them are judged."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

import moveout
from moveout.data import Pick, PickSet, VelocityFunction
from moveout.synthetic.field import FieldLine
from moveout.synthetic.noise import in_band
from moveout.velocity.doubts import doubtful_places
from moveout.velocity.picking import invert_around
from moveout.workflows.demo import as_traces
from moveout.workflows.line import open_line
from moveout.workflows.pick import inversion_of, with_field
from moveout.workflows.picks import VelocityPicks
from moveout.workflows.stack import velocity_section


@lru_cache(6)
def survey_of(line):
    source, receiver = line.stations
    return moveout.survey_from_arrays(
        line.model().samples, line.time.step, line.cdps, line.offsets,
        cdp_spacing=line.station / 2,
        source_x=source * line.station, receiver_x=receiver * line.station,
        source_elevation=line.elevations[source], receiver_elevation=line.elevations[receiver],
    )  # fmt: skip


def write(line, path, **headers):
    made = line.model()
    as_traces(replace(made, headers=made.headers | headers), {"shots": True}).save(path)
    return path


def correlation(a, b):
    return float(np.vdot(a, b) / np.linalg.norm(a) / np.linalg.norm(b))


def true_picks(line):
    cdps, times = np.unique(line.cdps)[::20], np.arange(0.05, line.time.end, 0.05)
    rows = line.earth.rms_velocity(line.midpoints(cdps), times)
    functions = (VelocityFunction(map(Pick, times.tolist(), row.tolist())) for row in rows)
    return VelocityPicks(PickSet(dict(zip(cdps.tolist(), functions, strict=True))))


def velocity_error(line, section):
    """The mean, in per cent, over the full-fold line from 0.4 s to 0.3 s before its end."""
    folds, times = section.survey.index.folds, section.time
    full, within = folds == folds.max(), (times >= 0.4) & (times <= times[-1] - 0.3)
    true = line.earth.rms_velocity(line.midpoints(section.cdp[full]), times[within])
    return 100 * np.abs(section.samples[full][:, within] / true - 1).mean()


def statics_errors(line, is_source, x, delays):
    """The rms in ms over all stations: as it stands, and less its mean over a spread.

    A constant for all sources, or all receivers, is not counted: it only moves time zero.
    """
    errors = delays - line.delays[1 - is_source, np.rint(x / line.station).astype(int)]
    for kind in (is_source, ~is_source):
        errors[kind] -= errors[kind].mean()
    near = np.abs(x - x[:, None]) <= np.ptp(line.offsets) / 2
    return 1000 * errors.std(), 1000 * (errors - near @ errors / near.sum(axis=1)).std()


def gather_semblance(gathers, first=0.4, last=2.3):
    """Σ (Σ a)² / Σ M Σ a², over the NMO gathers that have a fold of six or more."""
    within = (gathers.time >= first) & (gathers.time <= last)
    cdps, coherent, whole = gathers.headers["cdp"], 0, 0
    for cdp in np.unique(cdps):
        if len(traces := gathers.samples[cdps == cdp][:, within].astype(float)) >= 6:
            coherent += (traces.sum(axis=0) ** 2).sum()
            whole += ((traces != 0).sum(axis=0) * (traces**2).sum(axis=0)).sum()
    return coherent / whole


def decibels(before, after, truth):
    """How much nearer `after` is to the truth."""
    return 10 * np.log10(((before - truth) ** 2).sum() / ((after - truth) ** 2).sum())


@dataclass(frozen=True)
class OtherEarth(FieldLine):
    """A line over an earth of another `kind` than the demo's."""

    kind: str = "rough"

    @cached_property
    def earth(self):
        earth, rng = FieldLine.earth.func(self), self._random("other earth")
        velocity, reflectivity, rock = (
            earth.velocity.copy(),
            earth.reflectivity.copy(),
            int(self.marine),
        )
        times = earth.transit[rock:].cumsum()
        if self.kind == "folded":
            return replace(earth, wavelengths=0.6 * earth.wavelengths)
        if self.kind == "rough":  # No formations, and beds that differ twice as much.
            new = (1700 + rng.uniform(600, 900) * times) * rng.normal(1, 0.03, len(times))
        elif self.kind == "blocky":  # Eight thick layers, which hardly reflect within.
            tops = np.sort(rng.uniform(0.3, 3, 7))
            middles = (np.r_[0, tops] + np.r_[tops, 3.2]) / 2
            new = ((1800 + 700 * middles) * rng.normal(1, 0.05, 8))[np.searchsorted(tops, times)]
        else:  # "overpressured": a quick rise, and then a slow zone.
            new = 1700 + 1900 * np.sqrt(times / 3) - 450 * (np.abs(times - 1.8) < 0.3)
            new *= rng.normal(1, 0.015, len(times))
        velocity[rock:] = np.where(
            self.carbonate & (velocity[rock:] > 4400) & (times < 1.4), 4600, new
        )
        steps = np.diff(np.log(velocity[rock:]), append=np.log(velocity[-1])) / 2
        reflectivity[rock:] = steps + rng.laplace(
            0, 0.006 if self.kind == "blocky" else 0.02, len(times)
        )
        return replace(earth, velocity=velocity, reflectivity=reflectivity.clip(-0.3, 0.3))


def field_errors(line, found):
    """For RMS velocity, interval velocity and depth: relative errors, and their standard errors.

    They are over the full-fold line, from 0.4 s to 0.3 s before its end.
    """
    folds, times = found.rms.survey.index.folds, found.rms.time
    full, within = folds == folds.max(), (times >= 0.4) & (times <= times[-1] - 0.3)
    x, fine = line.midpoints(found.rms.cdp[full]), np.arange(0.0005, times[-1], 0.001)
    depths = line.earth.interval_velocity(x, fine).cumsum(axis=1) * 0.0005
    truths = {
        "rms": line.earth.rms_velocity(x, times[within]),
        "interval": line.earth.interval_velocity(x, times[within]),
        "depth": depths[:, np.searchsorted(fine, times[within]) - 1],
    }
    return {
        name: (
            found[name].samples[full][:, within] / true - 1,
            found[f"sigma_{name}"].samples[full][:, within] / true,
        )
        for name, true in truths.items()
    }


def with_hand_pick(line, opened, cdp, time):
    """The `opened` line after a pick by one who knows the truth, as the window would solve it."""
    true = float(line.earth.rms_velocity(line.midpoints(np.array([cdp])), np.array([time]))[0, 0])
    picks = opened.state.picks
    picks = picks.updated({cdp: picks[cdp].adding(Pick(time, true), 0.02)})
    solved = invert_around(inversion_of(opened.with_picks(picks)), []).applied_to(picks, 0.004)
    return opened.with_picks(solved)


def guided_and_even(line, survey, count):
    """Mean RMS errors in per cent: as inverted, and after so many hand picks in either way."""
    start = guided = even = with_field(open_line(survey, {}))
    cdps = survey.index.spread_evenly(count)
    times = np.random.default_rng(line.seed).permutation(
        np.linspace(0.5, line.time.end - 0.4, count)
    )
    for cdp, time in zip(cdps, times.tolist(), strict=True):
        even = with_hand_pick(line, even, cdp, time)
        doubt = doubtful_places(guided.state.picks.field)[0]
        guided = with_hand_pick(line, guided, doubt.cdp, doubt.time)
    return [velocity_error(line, velocity_section(each, False)) for each in (start, guided, even)]


def with_blind_zone(line, first, last, top, bottom):
    """Its survey, with noise alone between those shares of its length and those times (s)."""
    survey, samples = survey_of(line), line.model().samples
    share = (line.cdps - line.cdps.min()) / np.ptp(line.cdps)
    zero_offset = np.sqrt((line.time.values**2 - (line.offsets[:, None] / 2400) ** 2).clip(0))
    blind = (
        ((share > first) & (share < last))[:, None] & (zero_offset > top) & (zero_offset < bottom)
    )
    noise = in_band(samples.shape, line.time, line.frequency, np.random.default_rng(line.seed))
    samples = np.where(blind, noise * samples.std(), samples)
    return replace(survey, read_traces=lambda traces: samples[traces])
