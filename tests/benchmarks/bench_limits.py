"""How near one core's limits the spectra and velocity continuation run."""

from functools import partial

import numpy as np

import moveout
from benchmarks.workload import SCAN, TIME, WINDOW, gather, race
from moveout.migration.continuation import ImageGathers
from moveout.migration.plan import plan_migration
from moveout.migration.settings import MigrationSettings
from moveout.migration.transform import transform_sections
from moveout.nmo.kernels import live_outputs
from moveout.nmo.windows import with_room
from moveout.runtime import kernel, parallel, silent
from moveout.runtime.simd import LANES, load, splat, sqrt, store, zeros
from moveout.spectra.flattening import Flattener, nmo_input
from moveout.spectra.shifted_ratio import RatioScan
from support.sizes import A

ROUNDS = 1_000_000


@kernel
def multiply_and_add(values):
    """Six sums at once, which is as many as AVX2 has registers for."""
    x = load(values, 0)
    a, b, c, d, e, f = splat(1), splat(2), splat(3), splat(4), splat(5), splat(6)
    for _ in range(ROUNDS):
        a, b, c, d, e, f = a * x + x, b * x + x, c * x + x, d * x + x, e * x + x, f * x + x
    store(values, LANES, a + b + c + d + e + f)


@kernel
def take_roots(values):
    x = total = load(values, 0)
    for _ in range(ROUNDS):
        total, x = total + sqrt(x), x + splat(1)
    store(values, LANES, total)


def run(folder):
    parallel.THREADS, values = 1, zeros(2 * LANES) + np.float32(0.5)
    nmo = nmo_input(gather(), SCAN.stretch_mute, None)
    slowness = 1 / (SCAN.velocity.values * TIME.step)
    spans = live_outputs(nmo.live, nmo.start, np.outer(slowness, nmo.offsets), nmo.stretch)
    samples, flattener = (
        np.diff(spans).sum(),
        Flattener(nmo, slowness, TIME.size, WINDOW, 10, False),
    )
    blank = np.zeros((len(slowness), TIME.size), np.float32)
    ratios = RatioScan(with_room(nmo, WINDOW), slowness, WINDOW, blank, quick=False)
    survey = moveout.open_survey(A.write(folder / "a.sgy"))
    plan = plan_migration(survey, MigrationSettings(A.v0, *A.scan, 0.046, 68))
    noise = np.random.default_rng(0).standard_normal((A.midpoints, plan.time.size), np.float32)
    live = np.broadcast_to([0, plan.time.end], (A.midpoints, len(plan.offsets), 2))
    gathers = ImageGathers(plan, transform_sections(plan, lambda _: noise, silent), live, 0)

    def all_ratios():
        ratios._done[:] = False
        ratios.start(silent)

    times = race(
        {
            "peak": partial(multiply_and_add, values),
            "roots": partial(take_roots, values),
            "moveout": lambda: list(flattener.blocks(slice(0, len(slowness)))),
            "ratios": all_ratios,
            "continuation": partial(gathers.continue_to, 2000.0),
        },
        11,
    )
    peak, roots = 12 * LANES * ROUNDS / times["peak"], LANES * ROUNDS / times["roots"]
    print(f"One core: {peak / 1e6:.0f} Gflop/s in multiply-adds, {roots / 1e6:.1f} G roots/s")
    print(f"Semblance, at one root a sample: {samples / times['moveout'] / roots:.0%} of the limit")
    gram = samples * (WINDOW + 1) * (WINDOW + 2) / times["ratios"]
    print(f"σ1/σ2, counting its Gram matrices alone: {gram / peak:.0%} of the limit")
    # Transforms are mostly additions, each of which takes the place of a multiply-add.
    across, down = plan.wavenumbers, plan.frequencies
    flops = 5 * down * (across * np.log2(across) + A.midpoints * np.log2(down)) * len(plan.offsets)
    rate = flops / times["continuation"]
    print(f"Continuation's transforms: {rate / 1e6:.0f} Gflop/s, {rate / peak:.0%} of the limit")
