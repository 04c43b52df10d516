"""Write big-endian IEEE SEG-Y, in metres."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import segyio

from moveout.data.arrays import Ints, Samples
from moveout.data.axis import Axis
from moveout.formats.output import whole_file
from moveout.formats.samples import IEEE


def write_segy(
    path: Path, samples: Samples, time: Axis, headers: Mapping[str, Ints], text: Sequence[str]
) -> None:
    """`headers` holds a value a trace under SU's field names, and `text` up to 38 lines."""
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = IEEE, 1000 * time.values, len(samples)
    interval = round(time.step * 1e6)
    common = {
        segyio.su.trid: 1,
        segyio.su.ns: time.size,
        segyio.su.dt: interval,
        segyio.su.delrt: round(1000 * time.start),
    }
    columns = {getattr(segyio.su, name): values.tolist() for name, values in headers.items()}
    lines = {**dict(enumerate(text, 1)), 39: "SEG Y REV1", 40: "END TEXTUAL HEADER"}
    with whole_file(path) as scratch, segyio.create(str(scratch), spec) as file:
        file.text[0] = segyio.tools.create_text_header({n: line[:76] for n, line in lines.items()})
        file.bin.update(hdt=interval, dto=interval, ntrpr=0, nart=0, mfeet=1, rev=1, trflag=1)
        for trace, values in enumerate(samples):
            own = {field: column[trace] for field, column in columns.items()}
            file.header[trace] = {segyio.su.tracl: trace + 1, **common, **own}
            file.trace[trace] = values
