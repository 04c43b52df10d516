"""The SVD weight's short cuts on other people's gathers, against the scan without them."""

import numpy as np

from support.short_cuts import field_gathers, svd_short_cut_errors


def test_they_change_no_coherence_by_a_hundredth_and_move_no_peak():
    errors, moved, peaks = np.transpose(
        [svd_short_cut_errors(*c) for c in field_gathers().values()]
    )
    assert np.count_nonzero(errors) > len(errors) / 2  # Or the short cuts were hardly tried.
    assert errors.max() < 0.01
    assert peaks.min() > 3
    assert moved.max() < 5e-4
