"""Small folders of shot records, in which each trace can be told by its samples."""

import numpy as np

from support.records import write_seg2

DT, SAMPLES = 0.00025, 64


def record(number, channels):
    """White noise, which no two records share, and in which no first break is found."""
    return np.random.default_rng(number).normal(size=(channels, SAMPLES)).astype(np.float32)


def write_shots(folder, spreads, key="STATION_NUMBER", units="METERS"):
    """`spreads` are pairs of a source and its receivers. The files are 1.dat, 2.dat, ..."""
    folder.mkdir(exist_ok=True)
    for number, (source, receivers) in enumerate(spreads, 1):
        strings = [
            {f"SOURCE_{key}": source, f"RECEIVER_{key}": each} if key else {} for each in receivers
        ]
        samples = record(number, len(receivers))
        write_seg2(folder / f"{number}.dat", samples, DT, {"UNITS": units}, strings)
    return folder


def rolling(shots=11, channels=6, first=101):
    """Off-end, by station numbers."""
    return [(first + n, range(first + n + 1, first + n + 1 + channels)) for n in range(shots)]


def write_table(path, stations, places, heading="station,x_m,y_m,elevation_m"):
    """`places` are x + iy. A station's elevation is a hundredth of its number."""
    rows = [
        f"{number},{complex(at).real:.3f},{complex(at).imag:.3f},{number / 100}"
        for number, at in zip(stations, places, strict=True)
    ]
    path.write_text("\n".join([heading, *rows]))
    return path


def ends(line):
    """The sources and the receivers of a result, as x + iy in m."""
    headers = line.headers
    scale = np.where(headers["scalco"] < 0, -1 / headers["scalco"], headers["scalco"])
    return [(headers[f"{end}x"] + 1j * headers[f"{end}y"]) * scale for end in "sg"]
