"""σ1/σ2 of every window of a panel, without an SVD.

σ² are the eigenvalues of the window's Gram matrix, and all those matrices are slices of one banded
matrix. Each is reduced to tridiagonal form by Householder reflections, and its two largest
eigenvalues are found by bisection on the Sturm count.
"""

from moveout.data.arrays import Samples
from moveout.jit import kernel
from moveout.simd import LANES, if_less, load, splat, sqrt, store
from moveout.spectra.kernels.coherence import EMPTY
from moveout.spectra.kernels.memory import aligned_zeros

# float32 cannot resolve a smaller σ2, and a noise-free flat window has none at all.
MAX_RATIO = 1000.0
_BISECTIONS = 14
_LAGS_AT_ONCE = 4


@kernel
def _gram_bands(panel: Samples, window: int, bands: Samples) -> None:
    """bands[lag, k] = Σ_i a[i, k] · a[i, k + lag]."""
    for k in range(0, panel.shape[1] - LANES - window - _LAGS_AT_ONCE, LANES):
        for lag in range(0, window, _LAGS_AT_ONCE):
            sum0 = sum1 = sum2 = sum3 = splat(0)
            for i in range(len(panel)):
                a = load(panel, (i, k))
                sum0 += a * load(panel, (i, k + lag))
                sum1 += a * load(panel, (i, k + lag + 1))
                sum2 += a * load(panel, (i, k + lag + 2))
                sum3 += a * load(panel, (i, k + lag + 3))
            store(bands, (lag, k), sum0)
            store(bands, (lag + 1, k), sum1)
            store(bands, (lag + 2, k), sum2)
            store(bands, (lag + 3, k), sum3)


@kernel
def _tridiagonalise(gram: Samples, normal: Samples, product: Samples, coupling: Samples) -> None:
    """Reduce the lower triangle in place. `coupling[p]` gets the square of entry (p, p - 1)."""
    zero = splat(0)
    store(coupling, (0, 0), zero)
    for n in range(len(gram) - 1, 0, -1):
        norm2 = zero
        for p in range(n):
            entry = load(gram, (n, p, 0))
            norm2 += entry * entry
        store(coupling, (n, 0), norm2)
        if n == 1:
            break
        last = load(gram, (n, n - 1, 0))
        norm = sqrt(norm2)
        norm = if_less(last, zero, zero - norm, norm)
        store(gram, (n, n - 1, 0), last + norm)
        # With |u|² = 2 the reflection is I - u uᵀ. A row that is already zero needs none.
        scale = if_less(norm2, splat(1e-20), zero, splat(1) / sqrt(norm2 + last * norm))
        for p in range(n):
            store(normal, (p, 0), load(gram, (n, p, 0)) * scale)

        for p in range(n):
            u = load(normal, (p, 0))
            total = load(gram, (p, p, 0)) * u
            for q in range(p):
                entry = load(gram, (p, q, 0))
                total += entry * load(normal, (q, 0))
                store(product, (q, 0), load(product, (q, 0)) + entry * u)
            store(product, (p, 0), total)
        along = zero
        for p in range(n):
            along += load(normal, (p, 0)) * load(product, (p, 0))
        for p in range(n):
            u = load(normal, (p, 0))
            w = load(product, (p, 0)) - splat(0.5) * along * u
            store(product, (p, 0), w)
            for q in range(p + 1):
                entry = load(gram, (p, q, 0)) - u * load(product, (q, 0))
                store(gram, (p, q, 0), entry - w * load(normal, (q, 0)))


@kernel
def _bisect_ratio(gram: Samples, coupling: Samples, out: Samples, at: int) -> None:
    """sqrt(λ1/λ2) of tridiagonal matrices of unit trace. Halving in log λ bounds relative error."""
    zero, one, tiny = splat(0), splat(1), splat(1e-30)
    low1, high1 = splat(1 / len(gram)), one
    low2, high2 = splat(0.5 / MAX_RATIO**2), splat(0.5)
    for _ in range(_BISECTIONS):
        trial1, trial2 = sqrt(low1 * high1), sqrt(low2 * high2)
        pivot1 = pivot2 = one
        above1 = above2 = zero
        for p in range(len(gram)):
            # `tiny` keeps 0/0 out; a zero pivot then gives an infinity, which counts rightly.
            diagonal, link = load(gram, (p, p, 0)), load(coupling, (p, 0)) + tiny
            pivot1 = diagonal - trial1 - link / pivot1
            pivot2 = diagonal - trial2 - link / pivot2
            above1 += if_less(pivot1, zero, zero, one)
            above2 += if_less(pivot2, zero, zero, one)
        low1, high1 = if_less(above1, one, low1, trial1), if_less(above1, one, trial1, high1)
        low2, high2 = if_less(one, above2, trial2, low2), if_less(one, above2, high2, trial2)
    ratio, most = sqrt(sqrt(low1 * high1 / (low2 * high2))), splat(MAX_RATIO)
    store(out, at, if_less(ratio, one, one, if_less(ratio, most, ratio, most)))


@kernel
def singular_ratios(panel: Samples, first: int, window: int, energy: Samples, out: Samples) -> None:
    """out[k] for the window that starts at column first + k, whose Σa² is energy[k]; 1 if empty."""
    rows, columns = window + _LAGS_AT_ONCE, panel.shape[1]
    bands = aligned_zeros(rows * columns).reshape(rows, columns)
    scratch = aligned_zeros((window + 3) * window * LANES).reshape(window + 3, window, LANES)
    gram, normal, product, coupling = scratch[:window], scratch[-3], scratch[-2], scratch[-1]
    _gram_bands(panel, window, bands)
    one, empty = splat(1), splat(EMPTY)
    for k in range(0, len(out), LANES):
        loudest = 0.0
        for lane in range(LANES):
            loudest = max(loudest, energy[k + lane])
        total = load(energy, k)
        if loudest >= EMPTY:
            scale = one / (total + empty)
            for p in range(window):
                for q in range(p + 1):
                    store(gram, (p, q, 0), load(bands, (p - q, first + k + q)) * scale)
            _tridiagonalise(gram, normal, product, coupling)
            _bisect_ratio(gram, coupling, out, k)
        store(out, k, if_less(total, empty, one, load(out, k)))
