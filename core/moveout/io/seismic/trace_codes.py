"""Which traces are seismic, by their identification codes."""

import numpy as np

from moveout.data import HeaderColumns, Ints
from moveout.errors import AmbiguousFileError
from moveout.settings import ReadOptions

DEPTH_DOMAIN = 25

_AUXILIARY = [*range(2, 11), *range(18, 23)]  # Dead and dummy too, and a vibrator's own signals.
_COMPONENTS = range(11, 18)
_NOT_TIME_SEISMIC = range(23, 42)  # Depth, gravity, electric, magnetic and rotational.
_INTERPOLATED = 16384  # Revision 2 adds this to the code of a trace that was not recorded.


def trace_codes(headers: HeaderColumns) -> Ints:
    codes = headers["trid"]
    return np.where(codes >= _INTERPOLATED, codes - _INTERPOLATED, codes)


def seismic_traces(
    headers: HeaderColumns, line: Ints, options: ReadOptions, warnings: list[str]
) -> tuple[Ints, AmbiguousFileError | None]:
    """Those of `line` to work on, and what must be settled about them."""
    codes = trace_codes(headers)[line]
    listed = ", ".join(map(str, np.unique(codes)[:12]))
    if options.trace_code is not None:
        if not (chosen := codes == options.trace_code).any():
            cause = f"No trace has the code {options.trace_code}. Its codes are {listed}."
            raise AmbiguousFileError(cause, "Give one with --trace-code.", option="trace_code")
        return line[chosen], None
    # Padding at the end of a file reads as traces with blank headers.
    blank = (headers["ns"][line] == 0) & headers["ns"].any()
    blank[blank] = ~np.any([values[line[blank]] for values in headers.values()], axis=0)
    auxiliary, foreign = np.isin(codes, _AUXILIARY) | blank, np.isin(codes, _NOT_TIME_SEISMIC)
    if auxiliary.all():
        warnings.append("Every trace is marked dead or auxiliary; the marks were ignored.")
        return line, None
    cause = ""
    if (auxiliary | foreign).all():
        foreign[:] = False
        if not (options.section and (codes[~auxiliary] == DEPTH_DOMAIN).all()):
            cause = f"Its trace codes ({listed}) mark it as not seismic data against time."
    elif len(np.intersect1d(codes, _COMPONENTS)) > 1:
        cause = f"It mixes several sensor components, with the trace codes {listed}."
    if (other := auxiliary | foreign).any():
        warnings.append(f"Traces marked dead or auxiliary are left out: {other.sum()}.")
    if not cause or options.trust_headers:
        warnings += [cause] * bool(cause)
        return line[~other], None
    remedy = "Choose one with --trace-code, or give --header trid=none to take every trace."
    return line[~other], AmbiguousFileError(cause, remedy, option="trace_code")
