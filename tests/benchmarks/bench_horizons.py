"""Horizons' depths and their error bands, on modelled lines whose seeds set no constant."""

import time
import warnings
from dataclasses import replace

import numpy as np

import moveout
from moveout.data import Horizon
from moveout.depth.horizons.highs import find_highs
from moveout.synthetic.field import FieldLine
from moveout.workflows.conversion import depth_view
from moveout.workflows.horizon import tracked_from
from support.earths import LENS, SYNLV, write_short_line
from support.field import OtherEarth, survey_of, with_hand_pick
from support.horizons import Reflector, on_datum, write_wells
from support.public import FOLDER

LINES = {
    "8 ms of statics": {"statics": 0.008},
    "Statics, hills and ground roll": {"statics": 0.008, "hills": 30, "ground_roll": 4},
    "Noise twice the signal": {"noise": 2},
    "Fast carbonate": {"carbonate": True},
    "Marine, with multiples": {"marine": True, "station": 25, "multiples": 1},
}
KINDS = {"rough": 24, "blocky": 32, "folded": 28, "overpressured": 22}
DEPTHS = 1600, 900, 2600


def lines(number, ingredients):
    yield from (FieldLine(900 + 10 * number + n, **ingredients) for n in range(4))
    for n, (kind, frequency) in enumerate(KINDS.items(), 4):
        yield OtherEarth(900 + 10 * number + n, kind=kind, frequency=frequency, **ingredients)


def within(errors, sigmas):
    return [np.mean(np.abs(errors) < n * sigmas) for n in (1, 2)]


def judged(line, folder, highs):
    """Of the reflector at 1600 m, and the coverage at all three. `highs` gains odds and truths."""
    found = moveout.find_velocities(survey_of(line), **on_datum(line))
    folds, cover, tied_cover = found.stack.survey.index.folds, [], []
    for depth in DEPTHS[::-1]:
        true = Reflector.near(line, depth)
        shale = replace(true, delta=0.1)
        wells = write_wells(folder / "wells.csv", shale.checkshots("W", true.seed()[0] - 60))
        plain, tied = (
            moveout.track_horizon(found.stack, true.seed(), velocity=found, wells=given)
            for given in (None, wells)
        )
        full, z = np.isin(plain.cdp, found.stack.cdp[folds == folds.max()]), true.depths(plain.cdp)
        cover.append(within((plain.depth - z)[full], plain.sigma[full]))
        off = tied.depth - shale.depths(plain.cdp)
        tied_cover.append(within(off[full], tied.sigma[full]))
        for high in plain._conversion.highs(plain._depths[0]):
            rows = (plain.cdp >= high.spills[0]) & (plain.cdp <= high.spills[1])
            real = find_highs(plain.cdp[rows], z[rows], np.zeros((rows.sum(), 1)), 0.1)
            highs.append((high.probability, any(h.relief > 0.1 for h in real)))
    late, errors = np.abs(plain.time - true.times(plain.cdp)), np.abs(plain.depth / z - 1)[full]
    shares = np.abs(off / (tied.depth - off))
    sizes = 1000 * late[full].max(), *100 * np.array([errors.mean(), errors.max()])
    tied_sizes = 100 * shares[full].max(), 100 * shares.max()
    return *sizes, *tied_sizes, *100 * np.r_[np.mean(cover, 0), np.mean(tied_cover, 0)]


def traced(name, path, earth, first, spacing):
    """Rays bend in these, and reflectors dip. The 20 CMPs at each end are left out."""
    stacking, image = moveout.find_velocities(path), moveout.migrate_line(path)
    cdp = int(np.median(stacking.stack.cdp)) - 25
    for label, section, velocity in (
        ("stack", stacking.stack, stacking),
        ("image", image.image, image),
    ):
        scores = []
        for reflector in earth.reflectors:
            near = image._depths.time_of(cdp, reflector(np.array([(cdp - first) * spacing])))[0]
            times = np.abs(section.time - near) < 0.025
            seed = section.time[times][
                np.abs(section.samples[section.cdp == cdp][0, times]).argmax()
            ]
            found = moveout.track_horizon(section, (cdp, seed), velocity=velocity)
            inner = (found.cdp > 20) & (found.cdp < section.cdp[-1] - 20)
            true = reflector((found.cdp[inner] - first) * spacing)
            errors = found.depth[inner] - true
            scores.append([100 * np.abs(errors / true).mean(), *within(errors, found.sigma[inner])])
        each, cover = np.round(np.array(scores)[:, 0], 2), 100 * np.mean(scores, axis=0)[1:]
        print(f"{name}, on the {label}: % by reflector {each}; within 1σ, 2σ {cover.round()}")


def after_an_edit():
    line = FieldLine(999, shots=490, channels=48, station=50)
    found, true = moveout.find_velocities(survey_of(line)), Reflector.near(line, 1600)
    samples, survey = found.stack.samples, found.stack.survey
    start = time.perf_counter()
    horizon = tracked_from(Horizon("A"), samples, survey, *true.seed())
    tracking, opened, took = (
        time.perf_counter() - start,
        found._line.changed(horizons=(horizon,)),
        [],
    )
    for cdp in survey.index.spread_evenly(7):
        start = time.perf_counter()
        opened = with_hand_pick(line, opened, cdp, float(true.times([cdp])[0]))
        solved = time.perf_counter()
        depth_view(opened).stretched(samples, survey.time, None)
        took.append((solved - start, time.perf_counter() - solved))
    solving, band = 1000 * np.median(took, axis=0)
    print(f"{len(horizon.cdps):,} CMPs are tracked in {1000 * tracking:.0f} ms.")
    print(
        f"An edit is solved in {solving:.0f} ms, and its band and section take {band:.0f} ms more."
    )


def run(folder):
    warnings.simplefilter("ignore")
    print(
        "At 1600 m, over full fold: the most ms; the mean and the most %; with δ = 0.1 and a well,",
        "the most %, and that with the ends. Each is the mean of the lines, and the worst.",
        "Then the shares within 1σ and 2σ, at three depths: untied, and tied.",
        sep="\n",
    )
    every, highs = [], []
    for number, (name, ingredients) in enumerate(LINES.items()):
        scores = np.array([judged(line, folder, highs) for line in lines(number, ingredients)])
        sizes = (f"{each.mean():5.2f} ({each.max():.2f})" for each in scores.T[:5])
        print(f"{name:32}", *sizes, scores[:, 5:].mean(axis=0).round(), flush=True)
        every += [*scores]
    print("All:", np.mean(every, axis=0).round(2))
    odds, closed = np.transpose(highs)
    for low, high in (0, 0.8), (0.8, 0.95), (0.95, 0.99), (0.99, 1):
        rows = (odds > low) & (odds <= high)
        print(
            f"Highs with odds of {low} to {high}: {closed[rows].sum():.0f} of {rows.sum()} are real"
        )
    if (synlv := FOLDER / "synthetic/synlv.sgy").exists():
        traced("Seismic Unix's line", synlv, SYNLV, 1, 12.5)
    traced("The lens", write_short_line(LENS, folder / "lens.sgy"), LENS, 0, 20.0)
    after_an_edit()
