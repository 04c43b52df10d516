"""Realisations of a field that stay whole where it is solved in pieces."""

from collections.abc import Mapping

import numpy as np

from moveout.data import Floats, Profile
from moveout.data.inverted_field import DRAWS


def drifting(places: Floats, random: np.random.Generator) -> Floats:
    """[place, draw] of unit variance, with the correlation exp(-|Δ place|)."""
    draws = random.standard_normal((len(places), DRAWS))
    for n, kept in enumerate(np.exp(-np.diff(places)).tolist(), 1):
        draws[n] = kept * draws[n - 1] + np.sqrt(1 - kept**2) * draws[n]
    return draws


def aligned(profiles: Mapping[int, Profile], beside: Mapping[int, Profile]) -> dict[int, Profile]:
    """With their draws X mixed so that they run on from the draws Y `beside` them, by CDP.

    The rotation Q = U Vᵀ, from Xᵀ Y = U S Vᵀ, makes |X Q - Y| least at the CDPs that both have
    (Procrustes). It leaves the covariance X Xᵀ as it was.
    """
    shared = [cdp for cdp in profiles if cdp in beside and beside[cdp].draw_data]
    if not shared:
        return dict(profiles)
    own, other = (np.concatenate([each[at].draws for at in shared]) for each in (profiles, beside))
    left, _, right = np.linalg.svd(own.T @ other)
    rotation = left @ right
    return {cdp: each.with_draws(each.draws @ rotation) for cdp, each in profiles.items()}
