"""A file of shots or blended records: `fldr` numbers them, and `gx` places the receiver."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from moveout.data import Axis, Ints, Positions, Samples, scalar_factor
from moveout.errors import AmbiguousFileError, InputError
from moveout.io.seismic.trace_file import TraceFile
from moveout.runtime import Progress
from moveout.settings import UNITS_ASSUMED, LengthUnit, ReadOptions

ABOUT_TRACES = ("dt", "delay", "trace_code", "offset_scalar")
"""The ambiguities that matter without CMPs."""

_SPREADS = "((Moveout: Spreads))"


class ShotFile:
    """Its arrays follow `file.seismic`, and are in m. `stations` index `places`, west to east."""

    def __init__(self, path: Path, options: ReadOptions, progress: Progress) -> None:
        self.file = file = TraceFile(path, replace(options, schedule=()), progress)
        for ambiguity in file.ambiguities:
            if ambiguity.option in ABOUT_TRACES:
                raise ambiguity
        assert file.dt
        self.time, self.unit = Axis(file.t0, file.dt, file.samples), file.unit or LengthUnit.METRES
        headers = file.headers_of(file.seismic)
        if known := file.geometry.coordinates:
            ends = np.array([known.sources, known.receivers])
        else:
            scale = scalar_factor(headers["scalco"])
            ends = np.array([headers[f"{end}x"] + 1j * headers[f"{end}y"] for end in "sg"]) * scale
        self.sources: Positions = (ends[0] * self.unit.metres).round(3)
        self.places, self.stations = np.unique((ends[1] * self.unit.metres).round(3), False, True)
        self.numbers: Ints = headers["fldr"]
        if not np.ptp(self.numbers) and len(self.places) < len(self.numbers):
            self.numbers = np.unique(self.sources, return_inverse=True)[1] + 1
        pairs, counts = np.unique(self.numbers + 1j * self.stations, return_counts=True)
        if counts.max() > 1:
            raise AmbiguousFileError(
                f"Record {pairs[counts.argmax()].real:.0f} has {counts.max()} traces at one place.",
                "Bytes 9-12 must number the records, and 81-84 (--header gx) place the receivers.",
                path,
                "gx",
            )

    @property
    def warnings(self) -> tuple[str, ...]:
        about_cmps = ("The offset field is zero", "The CMPs are", "All has CDP")
        notes = (note for note in self.file.warnings if not note.startswith(about_cmps))
        return (*([] if self.file.unit else [UNITS_ASSUMED]), *notes)

    def listed_shots(self) -> range:
        """Those that its text header says were blended, if they were an unbroken run."""
        found = re.search(r"Shots (\d{1,9}) to (\d{1,9}), all", self.file.source.text())
        return (
            range(int(found[1]), min(int(found[2]), int(found[1]) + 10**6) + 1)
            if found
            else range(0)
        )

    def read(self, rows: Ints) -> Samples:
        """A trace that holds NaN or infinity counts as dead."""
        samples = self.file.read(self.file.seismic[rows])
        samples[~np.isfinite(samples).all(axis=1)] = 0
        return samples

    def spreads(self) -> dict[int, Ints]:
        """The stations of each shot, where the file says that they are not all its record's."""
        text = self.file.source.text()
        found: dict[int, list[int]] = {}
        for shot, *run in re.findall(
            r"(-?\d+):(\d+)-(\d+)/([1-9]\d*)", text.partition(_SPREADS)[2]
        ):
            first, last, step = map(int, run)
            if last >= len(self.places):
                raise InputError(
                    "Its receivers are not those that its text header lists.",
                    "Use the file as it was blended.",
                    self.file.path,
                )
            found.setdefault(int(shot), []).extend(range(first, last + 1, step))
        return {shot: np.array(stations, np.int64) for shot, stations in found.items()}


def shots_remark(shots: Ints) -> str:
    unbroken = np.ptp(shots) + 1 == len(shots)
    return f"Shots {shots[0]} to {shots[-1]}, {'all' if unbroken else len(shots)} of them"


def spread_stanza(spreads: Mapping[int, Ints]) -> list[str]:
    about = "shot:first-last/step of its receivers, counted from 0 in order of gx"
    runs = (
        f"{shot}:{run}" for shot, stations in spreads.items() for run in _runs(stations.tolist())
    )
    return [_SPREADS, about, " ".join(runs)]


def _runs(stations: list[int]) -> Iterator[str]:
    first = 0
    while first < len(stations):
        last = min(first + 1, len(stations) - 1)
        step = stations[last] - stations[first] or 1
        while last + 1 < len(stations) and stations[last + 1] - stations[last] == step:
            last += 1
        yield f"{stations[first]}-{stations[last]}/{step}"
        first = last + 1
