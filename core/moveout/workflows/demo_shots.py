"""The demo of a hammer survey, as it comes from the field: SEG-2 files and two tables."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moveout.data.shots import ShotFault
from moveout.io.output import make_folder, write_lines
from moveout.io.seismic.seg2_writer import write_seg2
from moveout.runtime import Progress
from moveout.synthetic.shallow import FIRST_STATION, PlantedFault, ShallowLine
from moveout.workflows.results import Result

_FAULTS = (
    PlantedFault(11, ShotFault.STATION, 3),
    PlantedFault(27, ShotFault.REVERSED),
    PlantedFault(42, ShotFault.TRIGGER, 0.003),
)


@dataclass(frozen=True)
class ShotFolder(Result):
    """A file for each shot of `line`, whose headers give station numbers and no coordinates."""

    TABLES = "sources.csv", "receivers.csv"

    line: ShallowLine = ShallowLine(seed=21, faults=_FAULTS)

    def __repr__(self) -> str:
        return f"<Demo shots: {self.line.shots} SEG-2 files of {self.line.channels} channels>"

    def _write(self, path: Path, progress: Progress) -> None:
        line = self.line
        make_folder(path)
        about = {"INSTRUMENT": "Moveout demo: a synthetic hammer survey", "UNITS": "METERS"}
        for shot, source in enumerate(line.source_stations):
            progress(shot / line.shots)
            strings = [
                {
                    "CHANNEL_NUMBER": str(channel),
                    "DELAY": f"{line.time.start:g}",
                    "RECEIVER_STATION_NUMBER": str(station),
                    "SHOT_SEQUENCE_NUMBER": str(shot + 1),
                    "SOURCE_STATION_NUMBER": str(source),
                }
                for channel, station in enumerate(line.receiver_stations[shot], 1)
            ]
            write_seg2(path / f"{shot + 1}.dat", line.record(shot), line.time.step, about, strings)
        shot_at = np.union1d(line.source_stations, line.true_source_stations)
        for name, numbers in zip(self.TABLES, (shot_at, line.numbers), strict=True):
            places, heights = (
                each[numbers - FIRST_STATION] for each in (line.places, line.elevations)
            )
            rows = zip(numbers, places.real, places.imag, heights, strict=True)
            lines = (f"{number},{x:.3f},{y:.3f},{z:.3f}" for number, x, y, z in rows)
            write_lines(path / name, ["station,x_m,y_m,elevation_m", *lines])
