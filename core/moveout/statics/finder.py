"""The statics that a line needs, found by turns with its velocities."""

from dataclasses import dataclass, field, replace

import numpy as np

from moveout.data import Floats, PickSet, StationStatics, signal_time, significant
from moveout.data.frequency import dominant_frequency
from moveout.geometry.stations import Stations, stations_of
from moveout.geometry.surface import (
    NO_COORDINATES,
    Topography,
    applied_statics,
    header_statics,
    marine_sign,
    topography_of,
)
from moveout.preprocess import Flow, Statics
from moveout.preprocess.agc import Agc
from moveout.preprocess.statics import FieldStatics, at_stations, smooth_part, trace_delays
from moveout.runtime import Progress, silent, stage
from moveout.statics.aligning import TraceSpectra
from moveout.statics.datum import no_datum
from moveout.statics.residual import Hills, Residuals, solve_residuals
from moveout.velocity.trend import Trend, line_trend, local_trends

_LOW = 0.42  # Times the dominant frequency: the band in which statics still let events stack.
_HARM, _HELP = 0.93, 1.05  # Ratios of semblance that are more than chance.
_CHANCE = 0.007  # What it varies by anyway, where residual statics leave next to none.
_MIN_FOLD, _MIN_STATION_FOLD, _MIN_CMPS = 4, 4, 8
# Residual statics must raise coherence by this factor and to this level, and have this many
# periods rms.
_MIN_GAIN, _MIN_COHERENCE, _MIN_SIZE = 1.02, 0.02, 0.015
_ROUNDS, _SETTLED = 4, 0.02  # They end when the delays change by less than so many periods rms.
_VELOCITY_DOUBT = 0.25  # How far the replacement velocity usually is from the shallowest events'.
_APART, _FIRST = 0.5, 2  # Spreads between velocity functions, and in the first round.
_FLAT = 0.01  # m


@dataclass
class StaticsFinder:
    """Each method changes `statics`, and adds to `notes` what it did and why.

    `flow` has the other steps. `velocity` is the replacement velocity, if the user gave one.
    """

    flow: Flow
    velocity: float | None = None
    statics: Statics = field(default_factory=Statics)
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        # Gain makes no difference here, and steps that mix traces need the statics first.
        skipped = (
            type(step) for step in self.flow.preprocessing.steps if step.is_gain or step.works_on
        )
        self.flow, self.survey = self.flow.single.without(Statics, *skipped), self.flow.survey
        self.stations, self.ground = stations_of(self.survey), topography_of(self.survey)
        self._frequency, self._already_applied = 0.0, False
        if self.velocity:
            self.statics = replace(self.statics, replacement_velocity=self.velocity)

    @property
    def frequency(self) -> float:
        """The dominant one, in Hz, with every time given the same weight."""
        if not self._frequency:
            time = signal_time(self.survey)
            agc = Agc.default_for(time)
            gathers = map(self.flow.signal, self.survey.index.spread_evenly(3))
            samples = np.concatenate([agc.apply(gather).samples for gather in gathers])
            self._frequency = max(
                dominant_frequency(samples, time.step), 4 / (time.size * time.step)
            )
        return self._frequency

    def use_headers(self, asked: bool) -> bool:
        """Programs differ in the sign of these, and some apply them without saying so."""
        stated = header_statics(self.survey)[:, self.survey.index.traces].sum(axis=0)
        if not (stated.any() if asked else np.ptp(stated)):
            why = (
                "they are marked as applied"
                if applied_statics(self.survey).any()
                else "there are none"
            )
            self.notes += [f"No statics from the headers: {why}."] * asked
            return False
        origins = FieldStatics.NONE, FieldStatics.HEADERS, FieldStatics.HEADERS_ADDED
        trials = [replace(self.statics, origin=origin, floating=True) for origin in origins]
        without, subtracted, added = map(self._strength, trials)
        size = f"{1000 * stated.std():.2g} ms rms"
        if max(subtracted, added) < _HARM * without - _CHANCE:
            verdict = f"The statics in the headers ({size}) blur the gathers, as if already applied"
            self.notes.append(
                f"{verdict}, and are {'applied as asked' if asked else 'left alone'}."
            )
            if not asked:
                return False
        are_added = added > _HELP * max(subtracted, without)
        smooth = (
            smooth_part(self.stations, header_statics(self.survey).sum(axis=0))
            if self.stations
            else stated.mean()
        )
        # A smooth part no greater than chance would give is no datum.
        floating = not asked and np.abs(smooth).max() > stated.std() / 4
        self.statics = replace(trials[1 + are_added], floating=bool(floating))
        self.notes.append(
            f"Statics from the headers, since they are not marked as applied: {size}, "
            + ("added, as the gathers show that they must be." if are_added else "taken as delays.")
        )
        return True

    def use_elevations(self, asked: bool) -> bool:
        ground = self.ground
        if not isinstance(ground, Topography) or ground.applied:
            why = (
                "its headers mark statics as applied" if isinstance(ground, Topography) else ground
            )
            self.notes.append(f"No elevation statics: {why}.")
            return False
        relief, depth = np.ptp(ground.surface), ground.depth.max()
        if not asked and relief < _FLAT and depth < _FLAT:
            self.notes.append("No elevation statics: the surface is flat.")
            return False
        plain, self.statics = self.statics, replace(self.statics, origin=FieldStatics.ELEVATIONS)
        for _ in range(0 if self.velocity else 2):
            self._set_velocity(self._trend(self.statics, _LOW).shallow_velocity)
        if not asked and (why := self._why_no_better(plain)):
            self.statics = plain
            self.notes.append(f"No elevation statics: {why}.")
            return False
        self.notes.append(
            f"Elevation statics to a floating datum, since the surface varies by {relief:.3g} m"
            + f" and sources are up to {depth:.3g} m deep" * bool(depth >= _FLAT)
            + "."
        )
        return True

    def use_table(self, table: StationStatics, velocity: float | None) -> None:
        """`velocity` is the replacement velocity that the table was made with."""
        self.velocity = velocity or self.velocity
        given = self.velocity or self.statics.replacement_velocity
        self.statics = replace(self.statics, table=table, replacement_velocity=given)
        self.notes.append(f"Statics from a table of {len(table):,} stations.")

    def reach_floating_datum(self) -> None:
        """For a flat datum, which is reached from the floating one at the replacement velocity."""
        statics, ground = self.statics, self.ground
        if (
            statics.origin == FieldStatics.ELEVATIONS
            or statics.has_datum
            or isinstance(ground, str)
        ):
            return
        if statics.origin != FieldStatics.NONE or statics.table.column("elevation").any():
            self.statics = replace(statics, floating=True)
        elif not ground.applied and not self._already_applied:
            self.statics = replace(statics, origin=FieldStatics.ELEVATIONS)
            self.notes = [note for note in self.notes if not note.startswith("No elevation")]
        elif not ground.applied:
            raise no_datum(
                "it seems to be on one already, which its headers do not name", self.survey
            )
        if not self.velocity:
            self._set_velocity(self._trend(self.statics, 1).shallow_velocity)

    def summary(self) -> list[str]:
        """The notes, with one reason for no statics of either kind given once."""
        notes, reasons = [*self.notes], {note.partition(": ")[2] for note in self.notes}
        if len(notes) == 2 and len(reasons) == 1 and all(reasons):
            return [f"No statics: {reasons.pop()}"]
        if self.statics.origin == FieldStatics.ELEVATIONS and not self.velocity:
            notes.append(
                f"Replacement velocity, from the data: {self.statics.replacement_velocity:g} m/s."
            )
        return notes

    def why_no_residuals(self) -> str:
        """As a clause. Empty if they can be sought."""
        index, stations = self.survey.index, self.stations
        if not stations:
            return NO_COORDINATES
        if sign := marine_sign(self.survey):
            return f"it is a marine line ({sign})"
        if (fold := np.quantile(index.folds, 0.75)) < _MIN_FOLD:
            return f"its fold of {fold:.0f} is too low, and they need {_MIN_FOLD}"
        if len(index.cdps) < _MIN_CMPS:
            return f"it has fewer than {_MIN_CMPS} CMPs"
        folds, kinds = stations.folds, (stations.is_source, ~stations.is_source)
        if min(np.median(folds[kind]) for kind in kinds) < _MIN_STATION_FOLD:
            return "its sources and receivers do not keep to stations, as on a marine line"
        return ""

    def add_residuals(self, picks: PickSet | None = None, progress: Progress = silent) -> bool:
        """With `picks` the velocities are those. Otherwise they are found afresh in each round."""
        if (why := self.why_no_residuals()) or not self.stations:
            self.notes.append(f"No residual statics: {why}.")
            return False
        first = last = self._round(self.stations, None, picks, stage(progress, 0, 0.4))
        if why := self._why_not_real(
            first.before, first.after, first.delays.std() * self.frequency
        ):
            self.notes.append(f"No residual statics: {why}.")
            return False
        for number in range(1, _ROUNDS):
            part = stage(progress, 0.2 + 0.2 * number, 0.4 + 0.2 * number)
            before, last = last, self._round(self.stations, last.delays, picks, part)
            if (last.delays - before.delays).std() * self.frequency < _SETTLED:
                break
        self.statics = self._with(last.delays)
        self.notes.append(
            f"Residual statics of {1000 * last.delays.std():.2g} ms rms a station, since they "
            f"raise the gathers' coherence from {max(first.before, 0):.2f} to {last.after:.2f}."
        )
        return True

    def _round(
        self, stations: Stations, delays: Floats | None, picks: PickSet | None, progress: Progress
    ) -> Residuals:
        """Velocities with the `delays` so far, and then better delays and replacement velocity."""
        flow = self.flow.with_step(self._with(delays))
        slowness = 1 / self.statics.replacement_velocity
        usual = slowness
        if not picks:
            band, apart = (_LOW, _FIRST) if delays is None else (1, _APART)
            trend = line_trend(flow, band * self.frequency, stage(progress, 0, 0.1))
            usual, part = 1 / trend.shallow_velocity, stage(progress, 0.1, 0.3)
            picks = local_trends(flow, band * self.frequency, trend, apart * stations.spread, part)
        spectra = TraceSpectra.read(flow, picks, self.frequency, stage(progress, 0.3, 0.9))
        hills = None
        if self.statics.origin == FieldStatics.ELEVATIONS and not self.velocity:
            plain = Statics(FieldStatics.ELEVATIONS, 1 / slowness)
            heights = trace_delays(self.survey, plain)[:, stations.live].sum(axis=0) / slowness
            hills = Hills(heights - heights.mean(), usual - slowness, _VELOCITY_DOUBT * usual)
        found = solve_residuals(spectra, stations, self.frequency, delays, hills)
        if hills and found.after >= _MIN_COHERENCE:
            self._set_velocity(1 / np.clip(slowness + found.slowness, usual / 2, 4 * usual))
        return found

    def _why_no_better(self, plain: Statics) -> str:
        """A few gathers are often cut from a processed line, so there the statics must help."""
        moved, unmoved = self._strength(self.statics), self._strength(plain)
        self._already_applied = moved < _HARM * unmoved - _CHANCE
        if self._already_applied:
            return "they blur the gathers, as if already applied"
        if len(self.survey.cdps) < _MIN_CMPS and moved < _HELP * unmoved:
            return "they do not sharpen these few gathers, which may have had them already"
        return ""

    def _why_not_real(self, before: float, after: float, periods: float) -> str:
        if after < _MIN_COHERENCE:
            return "the gathers have too little signal to measure them on"
        if after < _MIN_GAIN * before or periods < _MIN_SIZE:
            return "the gathers line up without them"
        return ""

    def _with(self, delays: Floats | None) -> Statics:
        """With these residual delays in its table."""
        if delays is None or not self.stations:
            return self.statics
        stations, known = self.stations, at_stations(self.stations, self.statics.table)
        datum = [known[2]] * bool(np.isfinite(known[2]).all())
        table = StationStatics.of(stations.is_source, stations.places, known[0], delays, *datum)
        return replace(self.statics, table=table)

    def _set_velocity(self, velocity: float) -> None:
        metres = self.flow.survey.metres
        rounded = significant(float(np.clip(velocity, 50, 25_000)) / metres, 3) * metres
        self.statics = replace(self.statics, replacement_velocity=rounded)

    def _strength(self, statics: Statics) -> float:
        return (self._trend(statics, 1).strength + self._trend(statics, _LOW).strength) / 2

    def _trend(self, statics: Statics, band: float) -> Trend:
        return line_trend(self.flow.with_step(statics), band * self.frequency)
