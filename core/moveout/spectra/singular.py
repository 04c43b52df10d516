"""σ1/σ2 of every window of a panel, without an SVD.

σ² are the eigenvalues of the window's Gram matrix, and all those matrices are slices of one banded
matrix. Two adjacent windows share all but one row. That core is reduced once to tridiagonal form by
Householder reflections, which leaves each window a border. Its two largest eigenvalues are then
found by bisection on the Sturm count.

Shifted windows share nothing, so each has a Gram matrix of its own, and no border.
"""

from typing import Any

from moveout.data import Samples
from moveout.runtime import kernel
from moveout.runtime.jit import LANES
from moveout.runtime.simd import aligned_zeros, every_other, if_less, load, splat, sqrt, store
from moveout.spectra.coherence import EMPTY, WINDOW_ENERGY, FlatGathers

# float32 cannot resolve a smaller σ2, and a noise-free flat window has none at all.
MAX_RATIO = 1000.0
_BISECTIONS = 14  # Accuracy against time: these leave σ1/σ2 within about 0.03 %.
# The factors that cut the range of λ in three, again and again, until it is as narrow.
_THIRDS = tuple(MAX_RATIO ** (2 / 3**n) for n in range(1, 10))
_LAGS_AT_ONCE = 4  # The sums that `_gram_bands` unrolls.
# Times the trial eigenvalue. A smaller pivot would lose the border in rounding.
_MIN_PIVOT = 5e-5
_NORMAL, _PRODUCT, _OFFDIAG, _BORDER = range(4)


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
def _at(row: int, column: int) -> int:
    """The index of a vector in a packed lower triangle, which fills the cache evenly."""
    return ((row * (row + 1) >> 1) + column) * LANES


@kernel
def _tridiagonalise(gram: Samples, vectors: Samples) -> None:
    """Reduce the lower triangle in place, last row first. `vectors[_BORDER]` is reflected too.

    Rows are taken two at a time, which halves the loads. An odd one out pairs with a zero normal.
    """
    zero = splat(0)
    store(vectors, (_OFFDIAG, 0, 0), zero)
    for n in range(vectors.shape[1] - 1, 0, -1):
        last = load(gram, _at(n, n - 1))
        if n == 1:
            store(vectors, (_OFFDIAG, 1, 0), last)
            break
        norm2 = u_border = u_product = zero
        for p in range(n):
            entry = load(gram, _at(n, p))
            norm2 += entry * entry
            u_border += entry * load(vectors, (_BORDER, p, 0))
            store(vectors, (_NORMAL, p, 0), entry)
        norm = sqrt(norm2)
        norm = if_less(last, zero, zero - norm, norm)
        store(vectors, (_OFFDIAG, n, 0), zero - norm)
        store(vectors, (_NORMAL, n - 1, 0), last + norm)
        store(vectors, (_NORMAL, n, 0), zero)
        # The reflection is I - τ u uᵀ. A row that is already zero needs none.
        tau = if_less(norm2, splat(1e-20), zero, splat(1) / (norm2 + last * norm))
        u_border = tau * (u_border + norm * load(vectors, (_BORDER, n - 1, 0)))

        for p in range(0, n, 2):
            u, v = load(vectors, (_NORMAL, p, 0)), load(vectors, (_NORMAL, p + 1, 0))
            upper = lower = zero
            for q in range(p):
                a, b = load(gram, _at(p, q)), load(gram, _at(p + 1, q))
                normal = load(vectors, (_NORMAL, q, 0))
                upper += a * normal
                lower += b * normal
                store(vectors, (_PRODUCT, q, 0), load(vectors, (_PRODUCT, q, 0)) + a * u + b * v)
            between = load(gram, _at(p + 1, p))
            w = upper + load(gram, _at(p, p)) * u + between * v
            x = lower + load(gram, _at(p + 1, p + 1)) * v + between * u
            store(vectors, (_PRODUCT, p, 0), w)
            store(vectors, (_PRODUCT, p + 1, 0), x)
            u_product += u * (upper + w) + v * (lower + x)
        u_product *= splat(0.5) * tau
        store(vectors, (_PRODUCT, n, 0), zero)

        for p in range(0, n, 2):
            u, v = load(vectors, (_NORMAL, p, 0)), load(vectors, (_NORMAL, p + 1, 0))
            w = tau * (load(vectors, (_PRODUCT, p, 0)) - u_product * u)
            x = tau * (load(vectors, (_PRODUCT, p + 1, 0)) - u_product * v)
            store(vectors, (_PRODUCT, p, 0), w)
            store(vectors, (_PRODUCT, p + 1, 0), x)
            store(vectors, (_BORDER, p, 0), load(vectors, (_BORDER, p, 0)) - u_border * u)
            store(vectors, (_BORDER, p + 1, 0), load(vectors, (_BORDER, p + 1, 0)) - u_border * v)
            store(gram, _at(p, p), load(gram, _at(p, p)) - (u + u) * w)
            store(gram, _at(p + 1, p), load(gram, _at(p + 1, p)) - v * w - x * u)
            store(gram, _at(p + 1, p + 1), load(gram, _at(p + 1, p + 1)) - (v + v) * x)
            for q in range(p):
                normal, product = load(vectors, (_NORMAL, q, 0)), load(vectors, (_PRODUCT, q, 0))
                store(gram, _at(p, q), load(gram, _at(p, q)) - u * product - w * normal)
                store(gram, _at(p + 1, q), load(gram, _at(p + 1, q)) - v * product - x * normal)


@kernel
def _bisect_ratio(gram: Samples, vectors: Samples, out: Samples) -> None:
    """sqrt(λ1/λ2) of the tridiagonal core with its border. Halving log λ bounds relative error."""
    core, zero, one = vectors.shape[1] - 1, splat(0), splat(1)
    trace = corner = load(vectors, (_BORDER, core, 0))
    for p in range(core):
        trace += load(gram, _at(p, p))
    trace = if_less(trace, splat(1e-9), splat(1e-9), trace)
    low1, high1 = splat(1 / (core + 1)), one
    low2, high2 = splat(0.5 / MAX_RATIO**2), splat(0.5)
    for _ in range(_BISECTIONS):
        trial1, trial2 = sqrt(low1 * high1), sqrt(low2 * high2)
        shift1, shift2 = trial1 * trace, trial2 * trace
        floor1, floor2 = shift1 * splat(_MIN_PIVOT), shift2 * splat(_MIN_PIVOT)
        rest1, rest2 = corner - shift1, corner - shift2
        inverse1 = inverse2 = edge1 = edge2 = above1 = above2 = zero
        for p in range(core):
            diagonal, offdiag = load(gram, _at(p, p)), load(vectors, (_OFFDIAG, p, 0))
            border, offdiag2 = load(vectors, (_BORDER, p, 0)), offdiag * offdiag
            pivot1 = diagonal - shift1 - offdiag2 * inverse1
            pivot2 = diagonal - shift2 - offdiag2 * inverse2
            edge1, edge2 = border - offdiag * inverse1 * edge1, border - offdiag * inverse2 * edge2
            above1 += if_less(pivot1, zero, zero, one)
            above2 += if_less(pivot2, zero, zero, one)
            inverse1 = one / (pivot1 + if_less(pivot1, zero, zero - floor1, floor1))
            inverse2 = one / (pivot2 + if_less(pivot2, zero, zero - floor2, floor2))
            rest1 -= edge1 * inverse1 * edge1
            rest2 -= edge2 * inverse2 * edge2
        above1 += if_less(rest1, zero, zero, one)
        above2 += if_less(rest2, zero, zero, one)
        low1, high1 = if_less(above1, one, low1, trial1), if_less(above1, one, trial1, high1)
        low2, high2 = if_less(one, above2, trial2, low2), if_less(one, above2, high2, trial2)
    ratio, limit = sqrt(sqrt(low1 * high1 / (low2 * high2))), splat(MAX_RATIO)
    store(out, 0, if_less(ratio, one, one, if_less(ratio, limit, ratio, limit)))


@kernel
def singular_ratios(panel: Samples, first: int, window: int, energy: Samples, out: Samples) -> None:
    """out[k] = σ1/σ2 of `panel[trace, first + k : first + k + window]`, from 1 to MAX_RATIO.

    It is the ratio in the SVD-weighted semblance of Ebrahimi, Roshandel Kahoo and others.
    `energy[k]` is the window's Σa². An empty window gets 1.
    """
    rows, columns, core = window + _LAGS_AT_ONCE, panel.shape[1] + 2 * LANES, window - 1
    bands = aligned_zeros(rows * columns).reshape(rows, columns)
    gram = aligned_zeros(_at(window, 0))
    vectors = aligned_zeros(4 * window * LANES).reshape(4, window, LANES)
    energies, even, odd = aligned_zeros(2 * LANES + 1), aligned_zeros(LANES), aligned_zeros(LANES)
    _gram_bands(panel, window, bands)
    for k in range(0, len(out), 2 * LANES):
        count, at, max_energy = min(2 * LANES, len(out) - k), first + k, 0.0
        for lane in range(count):
            energies[lane], max_energy = energy[k + lane], max(max_energy, energy[k + lane])
        if max_energy >= EMPTY:
            # To suit the weaker of the two windows, unless the stronger would then overflow.
            a, b = every_other(energies, 0), every_other(energies, 1)
            scale = splat(1) / (if_less(a, b, a, b) + splat(1e-12) * (a + b) + splat(EMPTY))
            for p in range(window):
                store(vectors, (_BORDER, p, 0), every_other(bands, ((p + 1) % window, at)) * scale)
                for q in range(p + 1):
                    store(gram, _at(p, q), every_other(bands, (p - q, at + 1 + q)) * scale)
            _tridiagonalise(gram, vectors)
            _bisect_ratio(gram, vectors, even)
            # The odd window's own row was reduced first, so its border is one off-diagonal entry.
            for p in range(core):
                offdiag = load(vectors, (_OFFDIAG, core, 0)) if p == core - 1 else splat(0)
                store(vectors, (_BORDER, p, 0), offdiag)
            store(vectors, (_BORDER, core, 0), load(gram, _at(core, core)))
            _bisect_ratio(gram, vectors, odd)
        for lane in range(count):
            found = odd[lane // 2] if lane % 2 else even[lane // 2]
            out[k + lane] = found if energies[lane] >= EMPTY else 1


def flat_ratios(gathers: FlatGathers) -> Samples:
    """[gather, time]: σ1/σ2 of the window about each time."""
    out = gathers.new_output()
    for panel, sums, row in zip(gathers.padded, gathers.by_window, out, strict=True):
        singular_ratios(panel, gathers.first, gathers.window, sums[WINDOW_ENERGY], row)
    return out[:, : gathers.size]


@kernel
def _trisect_ratio(gram: Samples, vectors: Samples) -> Any:
    """sqrt(λ1/λ2) of a tridiagonal matrix of trace 1. Four Sturm counts at once hide the divisions'
    latency. A zero pivot does no harm here: the next is infinite, and the one after is finite.
    """
    size, zero, one = vectors.shape[1], splat(0), splat(1)
    low1 = low2 = splat(MAX_RATIO**-2)
    for third in _THIRDS:
        a, c = low1 * splat(third), low2 * splat(third)
        b, d = a * splat(third), c * splat(third)
        pivot_a = pivot_b = pivot_c = pivot_d = one
        above_a = above_b = above_c = above_d = zero
        for p in range(size):
            diagonal, offdiag = load(gram, _at(p, p)), load(vectors, (_OFFDIAG, p, 0))
            offdiag2 = offdiag * offdiag + splat(EMPTY)
            pivot_a, pivot_b = diagonal - a - offdiag2 / pivot_a, diagonal - b - offdiag2 / pivot_b
            pivot_c, pivot_d = diagonal - c - offdiag2 / pivot_c, diagonal - d - offdiag2 / pivot_d
            above_a += if_less(pivot_a, zero, zero, one)
            above_b += if_less(pivot_b, zero, zero, one)
            above_c += if_less(pivot_c, zero, zero, one)
            above_d += if_less(pivot_d, zero, zero, one)
        low1 = if_less(zero, above_b, b, if_less(zero, above_a, a, low1))
        low2 = if_less(one, above_d, d, if_less(one, above_c, c, low2))
    ratio, limit = sqrt(low1 / low2), splat(MAX_RATIO)
    return if_less(ratio, one, one, if_less(ratio, limit, ratio, limit))


@kernel
def ratio_of_gram(square: Samples, energy: Any, gram: Samples, vectors: Samples) -> Any:
    """σ1/σ2 in each lane of `square[row, column, lane]`, whose trace is `energy`; 1 if it is empty.

    `gram` and `vectors[4, row, lane]` are room to work in, and the latter gives the size.
    """
    scale = splat(1) / (energy + splat(EMPTY))
    for p in range(vectors.shape[1]):
        for q in range(p + 1):
            store(gram, _at(p, q), load(square, (p, q, 0)) * scale)
    _tridiagonalise(gram, vectors)
    return if_less(energy, splat(EMPTY), splat(1), _trisect_ratio(gram, vectors))
