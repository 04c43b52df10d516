"""Least squares in which each equation touches the unknowns of two neighbouring nodes at most."""

from typing import Any

import numpy as np

from moveout.data import Floats
from moveout.runtime import scipy

Sparse = Any
Pair = tuple[int, int]


class NormalEquations:
    """The Cholesky factor of a block-tridiagonal matrix A = JᵀJ, whose blocks are `size` wide.

    With A's blocks D_n on the diagonal and E_n below it, L_n L_nᵀ = D_n - F_{n-1} F_{n-1}ᵀ and
    F_n = E_n L_n⁻ᵀ. Time and memory grow only as the number of nodes.
    """

    def __init__(self, matrix: Sparse, size: int) -> None:
        blas, lapack, entries = scipy.linalg.blas, scipy.linalg.lapack, matrix.tocoo()
        (node, row), (other, column) = np.divmod(entries.row, size), np.divmod(entries.col, size)
        lower = node >= other
        # Stored transposed, which is the order that LAPACK works in without a copy.
        blocks = np.zeros((matrix.shape[0] // size, 2, size, size))
        places = other[lower], (node - other)[lower], column[lower], row[lower]
        blocks[places] = entries.data[lower]
        self._factors, self._below, self._gains = [], list[Floats](), dict[int, Floats]()
        for diagonal, below in blocks.transpose(0, 1, 3, 2):
            if self._below:
                blas.dsyrk(-1, self._below[-1], 1, diagonal, lower=1, overwrite_c=1)
            factor, failed = lapack.dpotrf(diagonal, lower=1, overwrite_a=1)
            if failed:
                raise np.linalg.LinAlgError("The normal equations are singular.")
            self._factors.append(factor)
            self._below.append(blas.dtrsm(1, factor, below, 1, 1, 1, overwrite_b=1))

    def solve(self, vector: Floats) -> Floats:
        """A⁻¹ b, as [node, unknown]."""
        solved, dtrsv = vector.reshape(len(self._factors), -1).copy(), scipy.linalg.blas.dtrsv
        for n, factor in enumerate(self._factors):
            solved[n] -= self._below[n - 1] @ solved[n - 1] if n else 0
            solved[n] = dtrsv(factor, solved[n], lower=1)
        for n, factor in reversed([*enumerate(self._factors)]):
            solved[n] -= solved[n + 1] @ self._below[n] if n + 1 < len(solved) else 0
            solved[n] = dtrsv(factor, solved[n], lower=1, trans=1)
        return solved

    def draws(self, noise: Floats) -> Floats:
        """L⁻ᵀ times white `noise`[node, unknown, draw], which gives it the covariance A⁻¹."""
        drawn = noise.copy()
        for n, factor in reversed([*enumerate(self._factors)]):
            drawn[n] -= self._below[n].T @ drawn[n + 1] if n + 1 < len(drawn) else 0
            drawn[n] = scipy.linalg.blas.dtrsm(1, factor, drawn[n], 0, 1, 1)
        return drawn

    def covariance(self) -> Floats:
        """[node, 0] is the node's block of C = A⁻¹, and [node, 1] the block below (Takahashi).

        With G = F_n L_n⁻¹: C[n+1, n] = -C[n+1, n+1] G and C[n, n] = (L_n L_nᵀ)⁻¹ - Gᵀ C[n+1, n].
        """
        blas, blocks = scipy.linalg.blas, np.zeros((len(self._factors), 2, *self._factors[0].shape))
        for n, factor in reversed([*enumerate(self._factors)]):
            half = scipy.linalg.lapack.dpotri(factor, lower=1)[0]
            blocks[n, 0] = half + np.tril(half, -1).T
            if n + 1 < len(blocks):
                gain = self._gains[n] = blas.dtrsm(1, factor, self._below[n], 1, 1)
                blocks[n, 1] = blocks[n + 1, 0] @ -gain
                blocks[n, 0] -= gain.T @ blocks[n, 1]
        return blocks

    def far_covariance(self, covariance: Floats, rows: int, reach: int) -> dict[Pair, Floats]:
        """C[j, n] for nodes n up to `reach` before j, of each one's first so many unknowns.

        `covariance` is this one's, and C[j, n] = -C[j, n + 1] G leads on from it.
        """
        found = {}
        for j, block in enumerate(covariance[:, 0, :rows]):
            found[j, j] = block[:, :rows]
            for n in range(j - 1, max(j - reach, 0) - 1, -1):
                block = -(block @ self._gains[n])
                found[j, n] = block[:, :rows]
        return found


def leverage(covariance: Floats, equations: Sparse) -> float:
    """trace(J C Jᵀ): how many unknowns these equations J decide. C is `covariance()`."""
    entries, size = (equations.T @ equations).tocoo(), covariance.shape[-1]
    (node, row), (other, column) = np.divmod(entries.row, size), np.divmod(entries.col, size)
    lower, apart = node >= other, node - other
    values = covariance[other[lower], apart[lower], row[lower], column[lower]]
    return float(values @ (entries.data * (1 + apart))[lower])
