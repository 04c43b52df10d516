"""Work in parts, on the one thread pool that all kernels share or on a cluster.

Kernels are serial and release the GIL: Numba's own threading aborts the process when two threads
enter it at once.
"""

import os
from collections import deque
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from contextvars import ContextVar
from functools import partial
from typing import Any, TypeVar

Progress = Callable[[float], None]
"""Is told the fraction done between chunks of work, and may raise to cancel the rest."""
Piece = TypeVar("Piece")
Outcome = TypeVar("Outcome")
Spread = Callable[[Callable[[Any], Any], Sequence[Any], Progress, int], list[Any]]

THREADS = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

cluster = ContextVar[Spread | None]("cluster", default=None)
"""While it is set, it does the work of `map_pieces`."""

_pool = ThreadPoolExecutor(max(THREADS - 1, 1), thread_name_prefix="moveout-kernel")


def silent(_fraction: float) -> None:
    """The progress callback for those who do not care."""


def stage(progress: Progress, start: float, stop: float) -> Progress:
    """Report one stage of a longer job as its share of the whole."""
    return lambda fraction: progress(start + fraction * (stop - start))


def run_chunks(
    work: Callable[[slice], None],
    total: int,
    chunk: int,
    progress: Progress = silent,
    at_once: int | None = None,
) -> None:
    """Call `work` on slices that cover range(total), on all threads or on so many `at_once`.

    The caller works too, so it never waits behind a longer job, and `work` may call this in turn.
    """
    # Only this refers to `work`, so a helper that never starts keeps none of its arrays alive.
    waiting = deque(partial(work, slice(n, min(n + chunk, total))) for n in range(0, total, chunk))
    count, done = len(waiting), list[None]()

    def drain(report: Progress) -> None:
        try:
            while part := _next(waiting):
                part()
                done.append(None)
                report(len(done) / count)
        finally:
            waiting.clear()

    helpers = [_pool.submit(drain, silent) for _ in range(min(at_once or THREADS, count) - 1)]
    try:
        drain(progress)
    finally:
        wait(started := [helper for helper in helpers if not helper.cancel()])
    for helper in started:
        helper.result()
    if started:
        progress(1.0)


def map_pieces(
    work: Callable[[Piece], Outcome],
    pieces: Sequence[Piece],
    progress: Progress = silent,
    batch: int = 1,
) -> list[Outcome]:
    """All of it must pickle, to go to a cluster. There, `batch` pieces make one task."""
    if spread := cluster.get():
        return spread(work, pieces, progress, batch)
    results: dict[int, Outcome] = {}

    def one(part: slice) -> None:
        results[part.start] = work(pieces[part.start])

    run_chunks(one, len(pieces), 1, progress)
    return [results[number] for number in range(len(pieces))]


def _next(waiting: deque[Piece]) -> Piece | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None
