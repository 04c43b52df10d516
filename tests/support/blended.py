"""The reference survey for deblending, blended here by plain Fourier shifts."""

import numpy as np
import scipy.fft

from moveout.deblending.schedule import draw_schedule
from moveout.deblending.separation import Acquisition, separate
from moveout.deblending.settings import DeblendSettings, ScheduleSettings
from support.gathers import hyperbolic, ricker, write_traces

DT, SAMPLES, VELOCITY = 0.004, 501, 2000.0


def reference_shots(shots=384, receivers=range(128), spacing=5.0):
    """Source x, receiver x, and [shot, receiver, time] of three reflections and a diffraction."""
    sx, gx, time = spacing * np.arange(shots), 15.0 * np.array(receivers), DT * np.arange(SAMPLES)
    data = np.zeros((shots, len(gx), SAMPLES), np.float32)
    for traces, x in zip(data, sx, strict=True):
        scattered = (np.hypot(x - 960, 750) + np.hypot(gx - 960, 750)) / VELOCITY
        arrivals = [np.hypot(t0, (gx - x) / v) for t0, v in ((0.5, 2000), (1.0, 2300), (1.4, 2600))]
        for arrival, size in zip([*arrivals, scattered], (1, -0.7, 0.6, 0.5), strict=True):
            traces += size * ricker(time - arrival[:, None], 23)
    return sx, gx, data


def rolling_shots(shots=384, channels=128):
    """As `reference_shots`, into a split spread that moves on two stations every sixth shot."""
    sx, time = 5.0 * np.arange(shots), DT * np.arange(SAMPLES)
    gx = 15.0 * (np.arange(shots)[:, None] // 6 * 2 + np.arange(channels) - channels // 2)
    data = np.zeros((shots, channels, SAMPLES), np.float32)
    for traces, offsets in zip(data, gx - sx[:, None], strict=True):
        for t0, v, size in ((0.5, 2000, 1), (1.0, 2300, -0.7), (1.4, 2600, 0.6)):
            traces += size * ricker(time - np.hypot(t0, offsets / v)[:, None], 23)
    return sx, gx, data


def blend(shots, schedule):
    """[record, receiver, time], for shots numbered from 1."""
    length = shots.shape[2] + int(np.ceil(max(row[3] for row in schedule) / DT))
    size = scipy.fft.next_fast_len(length + 500)
    omega = 2 * np.pi * np.fft.rfftfreq(size, DT)
    records = np.zeros((max(row[0] for row in schedule), shots.shape[1], length), np.float32)
    for record, shot, _, delay in schedule:
        turned = scipy.fft.rfft(shots[shot - 1], size) * np.exp(-1j * omega * delay).astype("c8")
        records[record - 1] += scipy.fft.irfft(turned, size)[:, :length]
    return records


def acquired(sx, shots, /, noise=0.0, **how):
    """`noise` is a share of the records' rms."""
    count, receivers, samples = shots.shape
    schedule = draw_schedule(np.arange(count) + 1, sx, samples * DT, ScheduleSettings(**how))
    records = blend(shots, schedule).reshape(
        -1, samples + int(np.ceil(max(r[3] for r in schedule) / DT))
    )
    records += noise * records.std() * np.random.default_rng(1).standard_normal(records.shape, "f4")
    record, _, x, delay = np.repeat(sorted(schedule, key=lambda row: row[1]), receivers, axis=0).T
    receiver = np.tile(np.arange(receivers), count)
    rows = (record.astype(int) - 1) * receivers + receiver
    return Acquisition(
        x, receiver, delay / DT, rows, samples, records.shape[1], DT, records.__getitem__
    )


def separated(acquisition, method):
    out = np.full((len(acquisition.x), acquisition.samples), np.nan, np.float32)
    for traces, samples in separate(
        acquisition, DeblendSettings(method, VELOCITY), acquisition.gathers
    ):
        out[traces] = samples
    return out


def snr(found, true):
    error = np.square(found.ravel() - true.ravel()).sum(dtype=float)
    return 10 * np.log10(np.square(true).sum(dtype=float) / error)


def mobil(path):
    """Shots 2 s apart with ±1 s of dither, in one continuous record."""
    shots = np.load(path).astype(np.float32)[:, None]
    return shots, acquired(25.0 * np.arange(60), shots, grouping="continuous", seed=10)


def write_shots(path, sx, gx, shots, **options):
    """`gx` is [receiver], or [shot, receiver] for a moving spread. Shots count from 1."""
    gx = np.broadcast_to(gx, shots.shape[:2]).ravel()
    numbers, sx = np.repeat([np.arange(len(sx)) + 1, sx], shots.shape[1], axis=1)
    headers = {"fldr": numbers, "sx": sx, "gx": gx, "offset": gx - sx}
    headers |= options.pop("headers", {})
    return write_traces(path, shots.reshape(len(gx), -1), headers, **options)


def rolling_line(path):
    """The test line's three events in 72 shots, 10 m apart, into 30 channels that roll along."""
    sx, offsets = 10.0 * np.arange(72), 20.0 * np.arange(1, 61, 2)
    gx = 40 * (sx[:, None] // 40) + offsets
    shots = np.array(
        [hyperbolic(offsets=at - x, noise=0).samples for x, at in zip(sx, gx, strict=True)]
    )
    return write_shots(path, sx, gx, shots, headers={"cdp": 500 + (sx[:, None] + gx).ravel() / 10})
