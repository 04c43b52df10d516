"""The thread pool."""

import threading
import weakref

import numpy as np
import pytest

from moveout.runtime import map_pieces, run_chunks


def test_pieces_come_back_in_order_and_may_spread_their_own():
    assert map_pieces(lambda n: sum(map_pieces(abs, range(n))), range(9)) == [
        n * (n - 1) // 2 for n in range(9)
    ]


def test_a_short_job_does_not_wait_behind_a_long_one():
    release, begun = threading.Event(), threading.Event()
    long = threading.Thread(
        target=run_chunks, args=(lambda _: (begun.set(), release.wait(60)), 1000, 1)
    )
    long.start()
    begun.wait()
    try:
        assert map_pieces(abs, [-1, -2, -3]) == [1, 2, 3]
        assert long.is_alive()
    finally:
        release.set()
        long.join()


@pytest.mark.parametrize("failing", [0, 1, 50])
def test_a_failure_on_any_thread_is_raised(failing):
    with pytest.raises(ZeroDivisionError):
        map_pieces(lambda n: 1 / (n - failing), range(100))


def test_work_spread_while_the_pool_is_busy_is_not_kept():
    def keeps(_number):
        samples = np.zeros(9)
        run_chunks(samples.__getitem__, 9, 1)
        kept, samples = weakref.ref(samples), None
        return kept() is not None

    assert not any(map_pieces(keeps, range(200)))
