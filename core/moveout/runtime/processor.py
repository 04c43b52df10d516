"""The kinds of processor that kernels are compiled for."""

import os
import platform
from functools import cache

from moveout.errors import InputError

# LLVM's names for the levels of x86-64, each with what it adds to the one before.
_X86_LEVELS = {
    "x86-64": "",
    "x86-64-v2": "cx16 popcnt sahf sse3 sse4.1 sse4.2 ssse3",
    "x86-64-v3": "avx avx2 bmi bmi2 f16c fma lzcnt movbe",
    "x86-64-v4": "avx512bw avx512cd avx512dq avx512f avx512vl",
}
AVX2, AVX512 = "x86-64-v3", "x86-64-v4"

IS_X86 = platform.machine().lower() in ("x86_64", "amd64")
PROCESSORS = tuple(_X86_LEVELS) if IS_X86 else ("generic",)
"""Those of this architecture, from the plainest."""


@cache
def processor() -> str:
    """The best kind that this machine can run, unless MOVEOUT_PROCESSOR names another."""
    if chosen := os.environ.get("MOVEOUT_PROCESSOR"):
        if chosen not in PROCESSORS:
            cause = f"MOVEOUT_PROCESSOR is {chosen}, which is no kind of processor that is known."
            raise InputError(cause, f"Unset it, or give one of {', '.join(PROCESSORS)}.")
        return chosen
    best = PROCESSORS[0]
    if IS_X86:
        from llvmlite.binding import get_host_cpu_features

        features = get_host_cpu_features()
        for level, added in _X86_LEVELS.items():
            if not all(map(features.get, added.split())):
                break
            best = level
    return best
