"""VFUNC with two keys, which some readers need. A 2-D line is inline 1, with CDPs as crosslines."""

from collections.abc import Iterator
from dataclasses import replace

from moveout.io.picks import vfunc
from moveout.io.picks.listing import PickExport


def _lines(export: PickExport) -> Iterator[str]:
    if export.crossline is not None:
        return vfunc.vfunc_lines(export, f"{{}} {export.crossline}")
    return vfunc.vfunc_lines(export, f"{1 if export.inline is None else export.inline} {{}}")


FORMAT = replace(vfunc.FORMAT, title="VFUNC with two keys", write=_lines)
