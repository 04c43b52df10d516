"""What the filtering steps share."""

from collections.abc import Callable

import numpy as np

from moveout.data import Floats, Gather, Ints, Samples
from moveout.runtime import kernel, scipy, substitute_for


def zero_phase(samples: Samples, dt: float, response: Callable[[Floats], Floats]) -> Samples:
    """`samples[trace, time]`, with each frequency (Hz) multiplied by its `response`."""
    count = samples.shape[1]
    padded = scipy.fft.next_fast_len(count + count // 2, real=True)
    # Single precision is twice as quick, but the transform of huge samples would overflow it.
    kind = np.float32 if peak(samples) < 1e25 else np.float64
    spectrum = scipy.fft.rfft(samples.astype(kind, copy=False), padded)
    spectrum *= response(scipy.fft.rfftfreq(padded, dt)).astype(kind)
    most = np.finfo(np.float32).max
    filtered = scipy.fft.irfft(spectrum, padded)[:, :count].clip(-most, most)
    return np.ascontiguousarray(filtered, np.float32)


def peak(samples: Samples) -> np.float32:
    """The largest size of a sample, or 1 if all are zero. Dividing by it averts overflow."""
    return np.float32(max(samples.max(initial=0), -samples.min(initial=0)) or 1)


def smooth_step(values: Floats, start: Floats | float, stop: Floats | float) -> Floats:
    """0 up to `start`, rising to 1 at `stop` with no corner."""
    share = ((values - start) / (stop - start)).clip(0, 1)
    return np.asarray(share * share * (3 - 2 * share))


def within_mutes(gather: Gather, samples: Samples) -> Gather:
    """The gather with these `samples`, which are zeroed in place wherever it was muted."""
    _restore_mutes(samples, gather.live)
    return gather.with_samples(samples)


@kernel
def _restore_mutes(traces: Samples, live: Ints) -> None:
    for i in range(len(traces)):
        traces[i, : live[i, 0]] = 0
        traces[i, live[i, 1] :] = 0


@substitute_for(_restore_mutes)
def _restore_mutes_in_numpy(traces: Samples, live: Ints) -> None:
    times = np.arange(traces.shape[1])
    traces[(times < live[:, :1]) | (times >= live[:, 1:])] = 0
