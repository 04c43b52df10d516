"""Keep glibc from hoarding freed memory. Other allocators need no help."""

import ctypes
import platform
import sys

_M_ARENA_MAX = -8


def share_between_threads() -> None:
    """Each worker would otherwise keep a heap as large as the most that it ever used."""
    if sys.platform == "linux" and platform.libc_ver()[0] == "glibc":
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
