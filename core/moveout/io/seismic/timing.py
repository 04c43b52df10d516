"""The sample interval and recording delays of a file."""

import numpy as np

from moveout.data import Floats, HeaderColumns, scalar_factor
from moveout.errors import AmbiguousFileError
from moveout.io.seismic.layout import stored_interval
from moveout.settings.read_options import MAX_SAMPLES

_MAX_RECORDS, _SHORTEST = 10, 1e-5


def sample_interval(
    headers: HeaderColumns, stated: float, given: float | None, warnings: list[str]
) -> float | AmbiguousFileError:
    """The interval in s, or the error for those who need one. `stated` is the file's, in µs."""
    values = {stated, *map(stored_interval, np.unique(headers["dt"]).tolist())}
    # Revision 2 can hold a fraction of a microsecond, which the trace headers then round.
    values -= {value for value in values if 0 < abs(value - stated) < 1}
    usable = sorted(value / 1e6 for value in values if value > 0)
    listed = " and ".join(f"{1000 * value:g}" for value in usable[:3])
    if given is not None and given < _SHORTEST and given not in usable:
        return AmbiguousFileError(
            f"A sample interval of {1000 * given:g} ms is too short for seismic data.",
            "Give --dt in seconds.",
            option="dt",
        )
    if given is not None:
        if usable and not np.allclose(usable, given):
            warnings.append(f"The headers say {listed} ms; {1000 * given:g} ms is used.")
        return given
    if len(usable) == 1 and usable[0] >= _SHORTEST:
        if min(values) < 0:
            warnings.append(f"One sample interval is negative; {listed} ms is used.")
        return usable[0]
    cause = [
        "Its headers give no sample interval.",
        f"Its headers give a sample interval of {listed} ms, which may be in the wrong unit.",
        f"Its headers disagree on the sample interval: {listed} ms.",
    ][min(len(usable), 2)]
    remedy = "Give it in seconds with --dt, as in --dt 0.004."
    return AmbiguousFileError(cause, remedy, option="dt")


def recording_delays(headers: HeaderColumns) -> Floats:
    return np.asarray(headers["delay"] / 1000 * scalar_factor(headers["sctrh"])).round(9)


def common_length(shifts: Floats, samples: int, dt: float) -> int:
    """The samples of an axis that holds every trace, after its shift."""
    length = samples + int(np.ceil(shifts.max() - 1e-6))
    if length > min(_MAX_RECORDS * samples, MAX_SAMPLES):
        raise AmbiguousFileError(
            f"Its recording delays differ by {shifts.max() * dt:g} s, far more than a record.",
            "If that field holds something else, give --header delay=none.",
            option="delay",
        )
    return length
