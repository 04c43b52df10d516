"""Blended records with their schedule, as the survey of shots that is cut from them."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import CmpIndex, Coordinates, Floats, Ints, Positions, Survey, TraceHeaders
from moveout.data.survey import FileOrder
from moveout.deblending.acquisition import Acquisition
from moveout.deblending.schedule import amplitudes_in
from moveout.deblending.settings import GatherSort
from moveout.errors import InputError
from moveout.geometry import binning
from moveout.geometry.offsets import Geometry, bearing
from moveout.io.seismic.segy_writer import coordinate_scalar, set_coordinates
from moveout.io.seismic.shot_file import ShotFile
from moveout.io.tables.schedule import RowError
from moveout.runtime import Progress, cached_property, silent
from moveout.settings import ReadOptions

_MAX_TRACES = 50_000_000  # Bounds the memory of the index.
_CDP_TOLERANCE = 0.75  # CDP numbers follow a line in midpoint if within this: rounding is 0.5.


class BlendedFile:
    """Its traces are those of the separated shots, in shot and then receiver order."""

    def __init__(self, path: Path, options: ReadOptions, progress: Progress = silent) -> None:
        self.options, self.records = options, ShotFile(path, options, progress)
        records, schedule = self.records, np.array(options.schedule, np.float64)
        self.time = replace(records.time, size=self._shot_samples(schedule[:, 3]))
        rows, blended = self._traces(schedule[:, 0], schedule[:, 1])
        self.shots: Ints = schedule[rows, 1].astype(np.int64)
        stations, line = records.stations[blended], records.places
        direction = bearing(line) if len(line) > 1 else 1 + 0j
        along = (schedule[rows, 2] - line[0].real) / max(direction.real, 0.05)
        self.sources: Positions = schedule[rows, 2] + 1j * (line[0] + along * direction).imag
        self.receivers: Positions = line[stations]
        self.offsets: Floats = ((self.receivers - self.sources) / direction).real.round(3)
        delays, length = schedule[rows, 3] / self.time.step, records.time.size
        self.acquisition = Acquisition(
            along, stations, delays, blended, self.time.size, length, self.time.step, records.read,
            amplitudes_in(schedule, rows), self._cdps, self.offsets,
        )  # fmt: skip

    @cached_property
    def survey(self) -> Survey:
        """Each shot at its true amplitude, with the others still in it."""
        records, cdps = self.records, self._cdps
        places = Coordinates(self.sources, self.receivers)
        index = CmpIndex(np.arange(len(cdps)), cdps, self.offsets)
        geometry = Geometry(self.offsets, places)
        spacing = self.options.cdp_spacing or geometry.cmp_spacing(cdps, index.step)
        return Survey(
            records.file.path, self.options, self.time, index, records.unit, spacing,
            records.warnings, self.acquisition.pseudo_deblended, self.headers,
            self._coordinates,
            FileOrder(np.arange(len(cdps)), cdps),
        )  # fmt: skip

    def headers(self, traces: Ints) -> TraceHeaders:
        """Those of the blended traces, with each shot's own number and geometry."""
        file, metres = self.records.file, self.records.unit.metres
        headers = file.read_headers(file.seismic[self.acquisition.records[traces]])
        headers["fldr"], headers["cdp"] = self.shots[traces], self._cdps[traces]
        headers["tracf"] = traces - np.searchsorted(self.shots, self.shots[traces]) + 1
        headers["offset"] = np.rint(self.offsets[traces] / metres)
        set_coordinates(headers, self._scalar, self._coordinates.of(traces))
        return headers

    def gather_at(self, cdp: int, order: GatherSort) -> tuple[str, Ints]:
        """The title of the gather nearest to `cdp`, and its traces in order of offset."""
        traces = self.survey.index.select(cdp, cdp)[0]
        if order == GatherSort.CMP:
            return f"CDP {cdp}", traces[np.argsort(self.offsets[traces], kind="stable")]
        middle = (self.sources + self.receivers)[traces].mean() / 2
        if order == GatherSort.SHOT:
            shot = self.shots[np.abs(self.sources - middle).argmin()]
            title, traces = f"Shot {shot}", np.flatnonzero(self.shots == shot)
        else:
            place = self.receivers[np.abs(self.receivers - middle).argmin()]
            unit = self.records.unit
            title = f"Receiver at {place.real / unit.metres:,.0f} {unit}"
            traces = np.flatnonzero(self.receivers == place)
        return title, traces[np.argsort(self.offsets[traces])]

    @cached_property
    def _coordinates(self) -> Coordinates:
        """In the file's unit."""
        metres, known = self.records.unit.metres, self.records.file.geometry.coordinates
        projection = known.projection if known else None
        return Coordinates(self.sources / metres, self.receivers / metres, projection)

    @cached_property
    def _scalar(self) -> int:
        places = self._coordinates
        return coordinate_scalar(places.sources, places.receivers, fewest=True)

    @cached_property
    def _cdps(self) -> Ints:
        """By the rule that the records' own CDP numbers follow, or else binned from 1."""
        records, midpoints = self.records, (self.sources + self.receivers).real / 2
        known = (records.sources + records.places[records.stations]).real / 2
        numbers = records.file.headers["cdp"][records.file.seismic]
        if np.ptp(numbers) and np.ptp(known) and records.sources.any():
            rule = np.polynomial.Polynomial.fit(known, numbers, 1)
            if np.abs(rule(known) - numbers).max() < _CDP_TOLERANCE:
                return np.asarray(np.rint(rule(midpoints)), np.int64)
        places = Coordinates(self.sources, self.receivers)
        size = self.options.cdp_spacing or binning.bin_size(places)
        return binning.bin_numbers(places, size or 1)

    def _shot_samples(self, delays: Floats) -> int:
        time, given = self.records.time, self.options.shot_length
        whole: int = time.size - math.ceil(delays.max() / time.step - 1e-6)
        if whole < (1 if given else 8):
            row, late = int(delays.argmax()), f"a delay of {delays.max():g} s is too late"
            raise RowError(row, f"{late} for records of {time.size * time.step:g} s.")
        if given is None:
            return whole
        if not 8 <= (count := round(given / time.step)) <= time.size:
            raise InputError(
                f"Shots of {given:g} s cannot be cut from these records.",
                f"Give a --length from {8 * time.step:g} to {time.size * time.step:g} s.",
            )
        # A length may count to the last sample, or to the end of it.
        return count if count == whole else count + 1

    def _traces(self, numbers: Floats, shots: Floats) -> tuple[Ints, Ints]:
        """For each trace, its row of the schedule and its blended trace."""
        records, spreads = self.records, self.records.spreads()
        order = np.lexsort((records.stations, records.numbers))
        ranked = records.numbers[order]
        firsts, stops = (np.searchsorted(ranked, numbers, side) for side in ("left", "right"))
        if (firsts == stops).any():
            row = int((firsts == stops).argmax())
            raise RowError(row, f"record {numbers[row]:.0f} is not in {records.file.path.name}.")
        for name, missing in (
            ("record", np.setdiff1d(ranked, numbers)),
            ("shot", np.setdiff1d([*spreads, *records.listed_shots()], shots)),
        ):
            if len(missing):
                raise InputError(
                    f"The schedule has no row for {name} {missing[0]:.0f}, so a shot is missing.",
                    "Give the whole schedule that these records were fired by.",
                )
        if not spreads and (stops - firsts).sum() > _MAX_TRACES:
            raise InputError(
                f"The shots would have over {_MAX_TRACES:,} traces.", "Split the line."
            )
        rows, blended = np.argsort(shots), []
        for row in rows.tolist():
            traces = order[firsts[row] : stops[row]]
            if spreads:
                spread = spreads.get(int(shots[row]), np.array([-1]))
                traces = traces[np.isin(records.stations[traces], spread)]
                if len(traces) != len(spread):
                    cause = f"shot {shots[row]:.0f} is not in record {numbers[row]:.0f}."
                    raise RowError(row, cause)
            blended.append(traces)
        return np.repeat(rows, [len(traces) for traces in blended]), np.concatenate(blended)
