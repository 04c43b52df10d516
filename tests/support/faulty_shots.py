"""Lines as `check_shots` takes them, with faults planted, mended and counted."""

from dataclasses import dataclass, replace

import numpy as np

from moveout.data import Axis
from moveout.data.shots import Shot, ShotFault, ShotFlag
from moveout.statics.shot_checks import check_shots
from moveout.synthetic.shallow import FIRST_STATION

STATION, REVERSED, TRIGGER = ShotFault.STATION, ShotFault.REVERSED, ShotFault.TRIGGER


@dataclass(frozen=True)
class Records:
    shots: list
    samples: np.ndarray
    time: Axis

    def check(self):
        return check_shots(self.shots, self.samples.__getitem__, self.time)

    def mended(self, flags):
        shots, samples = {shot.number: shot for shot in self.shots}, self.samples.copy()
        for flag in flags:
            shot = shots[flag.shot]
            traces = samples[shot.traces]
            if flag.fault is STATION:
                source = shot.source + flag.amount
                shots[flag.shot] = shot_at(shot.number, shot.traces, source, shot.receivers)
            elif flag.fault is REVERSED:
                samples[shot.traces] = traces[::-1]
            else:
                samples[shot.traces] = shifted(traces, round(flag.amount / self.time.step))
        return Records(list(shots.values()), samples, self.time)

    def spoiled(self, flags):
        """The line that those flags would mend."""
        return self.mended([replace(flag, amount=-flag.amount) for flag in flags])


def shifted(traces, later):
    """Samples from before the record began are zero, and those from after it are mirrored."""
    if later >= 0:
        return np.pad(traces, ((0, 0), (later, 0)))[:, : traces.shape[1]]
    return np.pad(traces, ((0, 0), (0, -later)), "reflect")[:, -later:]


def shot_at(number, traces, source, receivers):
    receivers = np.asarray(receivers, complex)
    offsets = np.copysign(np.abs(receivers - source), (receivers - source).real)
    level = np.zeros(len(traces))
    return Shot(number, str(number + 1), traces, complex(source), receivers, offsets, 0.0, level)


def records_of(sources, receivers, samples, time):
    """From each trace's places, in shot order."""
    groups = np.split(np.arange(len(sources)), np.flatnonzero(np.diff(sources)) + 1)
    shots = [shot_at(n, g, sources[g[0]], receivers[g]) for n, g in enumerate(groups)]
    return Records(shots, samples, time)


def shallow_records(line):
    traces = np.arange(line.shots * line.channels).reshape(line.shots, -1)
    sources = line.station * (line.source_stations - FIRST_STATION)
    receivers = line.distances[line.receiver_stations - FIRST_STATION]
    shots = [shot_at(n, traces[n], sources[n], receivers[n]) for n in range(line.shots)]
    return Records(shots, np.vstack([line.record(n) for n in range(line.shots)]), line.time)


def field_records(line):
    sources, receivers = (line.station * stations for stations in line.stations)
    return records_of(sources, receivers, line.model().samples, line.time)


def drawn_flags(rng, shots, station, period, share=0.15):
    """Faults of 1 to 8 stations and of ½ to 3 periods. One faulty shot in five has two."""
    flags = []
    for shot in rng.permutation(shots)[: max(round(share * shots), 1)]:
        sign = rng.choice([-1, 1], 2)
        amounts = {
            STATION: sign[0] * station * rng.choice([1, 1, 2, 2, 3, 5, 8]),
            REVERSED: 0.0,
            TRIGGER: sign[1] * period * rng.uniform(0.5, 3),
        }
        for kind in rng.permutation(3)[: 1 + (rng.random() < 0.2)]:
            fault = list(amounts)[kind]
            flags.append(ShotFlag(int(shot), fault, float(amounts[fault])))
    return flags


def amounts(flags):
    return {(flag.shot, flag.fault): flag.amount for flag in flags}
