"""Set up the process for arrays of some megabytes that come and go on many threads."""

import ctypes
import os
import sys

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8


def tune_process() -> None:
    """Call before NumPy loads or any thread starts."""
    # Work is already spread over the cores, and BLAS threads would only spin beside it.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A thread in Python code otherwise holds up each call of the others for 5 ms.
    sys.setswitchinterval(0.0005)
    if "CS_GNU_LIBC_VERSION" in getattr(os, "confstr_names", ()):
        option = getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)
        # Each worker would otherwise keep a heap as large as the most that it ever used.
        option(_M_ARENA_MAX, 1)
        # Threads queue for pages that were handed back and are wanted again at once.
        option(_M_MMAP_THRESHOLD, 16 << 20)
        option(_M_TRIM_THRESHOLD, 64 << 20)
