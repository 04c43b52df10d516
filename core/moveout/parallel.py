"""The one thread pool that all kernels share.

Kernels are serial and release the GIL: Numba's own threading aborts the process when two threads
enter it at once.
"""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait

Progress = Callable[[float], None]
"""Is told the fraction done between chunks of work, and may raise to cancel the rest."""

THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

_pool = ThreadPoolExecutor(THREADS, thread_name_prefix="moveout-kernel")


def silent(_fraction: float) -> None:
    """The progress callback for those who do not care."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """Report one stage of a longer job as its share of the whole."""
    return lambda fraction: progress(start + fraction * (stop - start))


def run_chunks(
    work: Callable[[slice], None], total: int, chunk: int, progress: Progress = silent
) -> None:
    """Call `work` on slices that cover range(total). `work` must not call this in turn."""
    futures = [
        _pool.submit(work, slice(start, min(start + chunk, total)))
        for start in range(0, total, chunk)
    ]
    try:
        for done, future in enumerate(futures, 1):
            future.result()
            progress(done / len(futures))
    except BaseException:
        wait([future for future in futures if not future.cancel()])
        raise
