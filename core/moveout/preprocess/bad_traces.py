"""Find the traces that should be killed, by comparing each with others at its offset."""

from enum import StrEnum
from functools import partial

import numpy as np

from moveout.data import Floats, Ints, Samples, signal_time
from moveout.geometry.stations import stations_of
from moveout.preprocess.filtering import peak
from moveout.preprocess.flow import Flow
from moveout.runtime import Progress, map_pieces, scipy, silent

_WINDOWS, _PEERS, _PIECE, _BLOCK = 24, 11, 512, 8192
# Amplitudes against the peers': of a noisy trace, of a weak one, and of a burst.
_NOISY, _WEAK, _BURST = 6.0, 0.05, 6.0
_SILENT = 0.01  # Of the loudest window. Only modelled data are quieter.
_MOST = 0.15  # If more than this share stand out, the line is uneven and they are not to blame.


class Fault(StrEnum):
    NOISY = "noisy"
    BURST = "with bursts"
    WEAK = "nearly dead"


def find_bad_traces(flow: Flow, progress: Progress = silent) -> dict[int, Fault]:
    """By their places in the file. `flow` should have no gain, which would hide them."""
    index = flow.survey.index
    traces = np.sort(index.traces)
    pieces = np.array_split(traces, -(-len(traces) // _PIECE))
    sizes = np.concatenate(map_pieces(partial(_window_sizes, flow), pieces, progress, batch=8))
    traces, sizes = traces[sizes.any(axis=1)], sizes[sizes.any(axis=1)]
    if len(traces) < 2 * _PEERS or sizes.shape[1] < 4:
        return {}
    cdps, offsets = index.place_of(traces)
    order = np.lexsort((cdps, np.rint(np.abs(offsets) * 200 / index.longest)))
    traces, sizes = traces[order], sizes[order]
    floor = max(0.3 * np.median(sizes), _SILENT * np.median(sizes.max(axis=1)))
    levels = np.log(sizes + np.float32(floor))
    own = np.median(levels - _of_peers(levels, _PEERS // 2), axis=1)
    loudness = own.astype(np.float64)
    # A weak trace is judged as a whole, since the floor would hide it.
    whole = np.log(sizes.sum(axis=1, keepdims=True))
    weakness = (whole - _of_peers(whole, _PEERS // 2))[:, 0].astype(np.float64)
    if stations := stations_of(flow.survey):  # A strong or weak shot is no fault of its traces.
        shots = stations.of_trace[0, traces]
        loudness -= np.maximum(_group_medians(loudness, shots), 0)
        weakness -= np.minimum(_group_medians(weakness, shots), 0)
    # Against the louder peers, in that window or those beside it, since events move.
    widened = scipy.ndimage.maximum_filter1d(levels, 3, axis=1)
    burst = (levels - _of_peers(widened, _PEERS - 4)).max(axis=1) - own.clip(0)
    found = {
        Fault.BURST: burst > np.log(_BURST),
        Fault.WEAK: weakness < np.log(_WEAK),
        Fault.NOISY: loudness > np.log(_NOISY),
    }
    bad = {trace: fault for fault, chosen in found.items() for trace in traces[chosen].tolist()}
    return bad if len(bad) <= _MOST * len(traces) else {}


def _window_sizes(flow: Flow, traces: Ints) -> Samples:
    """[trace, window]: the rms amplitude."""
    samples = flow.traces(traces).within(signal_time(flow.survey)).samples
    scale, width = peak(samples), max(samples.shape[1] // _WINDOWS, 2)
    windows = (samples[:, : samples.shape[1] // width * width] / scale).reshape(
        len(samples), -1, width
    )
    return np.asarray(scale * np.sqrt(np.einsum("ijk,ijk->ij", windows, windows) / width))


def _of_peers(levels: Samples, rank: int) -> Samples:
    """For each row, the value of that rank among the rows about it, from 0 for the least."""
    starts = (np.arange(len(levels)) - _PEERS // 2).clip(0, len(levels) - _PEERS)
    windows = np.lib.stride_tricks.sliding_window_view(levels, _PEERS, axis=0)
    blocks = (windows[starts[first : first + _BLOCK]] for first in range(0, len(starts), _BLOCK))
    return np.concatenate([np.sort(block)[..., rank] for block in blocks])


def _group_medians(values: Floats, groups: Ints) -> Floats:
    """For each value, its group's. Zero in a group too small to outvote a bad trace."""
    counts = np.bincount(groups)
    middles = (counts.cumsum() - (counts + 1) // 2).clip(0, len(values) - 1)
    return np.asarray((values[np.lexsort((values, groups))][middles] * (counts >= 5))[groups])
