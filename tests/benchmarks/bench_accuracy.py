"""How near automatic picks come to the truth, and how often their error bars cover it."""

from dataclasses import replace

import numpy as np

from moveout.io.picks.reading import read_pick_file
from moveout.io.seismic.reading import read_survey
from moveout.settings import LengthUnit, ReadOptions
from moveout.workflows.pick import pick_velocities
from support.coverage import standard_scores
from support.public import CDP700_PEAKS, EAST_TEXAS_PEAKS_AFTER_STATICS, FOLDER


def picked(survey):
    return pick_velocities(survey).pick_set


def with_noise(survey, level):
    size = level * np.abs(survey.gather(survey.index.central).samples).max()

    def read(traces):
        clean = survey.read_traces(traces)
        return clean + size * np.random.default_rng(traces[0]).standard_normal(clean.shape, "f4")

    return replace(survey, read_traces=read)


def errors(picks, cdps, truth):
    times, velocities = np.transpose(truth)
    return 100 * np.abs([picks.velocity_at(cdp, times) / velocities - 1 for cdp in cdps])


def run(_folder):
    for noise in (0.05, 0.2, 0.5):
        for band_limited in (False, True):
            scores = standard_scores(noise, band_limited, draws=400)
            within = f"{np.mean(scores < 1):.0%} within 1σ, {np.mean(scores < 2):.0%} within 2σ"
            print(f"noise {noise}, {'band-limited' if band_limited else 'white'}: {within}")
    if not FOLDER.is_dir():
        print("The public data are absent.")
        return
    synlv = read_survey(FOLDER / "synthetic/synlv.sgy", ReadOptions())
    for level in (0, 0.1, 0.2):
        picks = picked(with_noise(synlv, level))
        error = errors(picks, picks.cdps, [(0.378, 1589), (1.769, 2002)])
        print(f"synlv, noise {level}: median {np.median(error):.2f} %, worst {error.max():.1f} %")
    known = read_pick_file(FOLDER / "picks/stkvel.misscn.su", unit=LengthUnit.FEET).picks
    times = np.arange(2, 3.61, 0.05)
    for name, unit, cdp, truth in (
        ("cdp700.su", None, 700, CDP700_PEAKS),
        ("east_texas_shots.sgy", None, 230, EAST_TEXAS_PEAKS_AFTER_STATICS),
        (
            "gom_cdp1010_inverse_nmo.su",
            LengthUnit.FEET,
            1010,
            np.c_[times, known.velocity_at(1010, times)],
        ),
    ):
        error = errors(
            picked(read_survey(FOLDER / "field" / name, ReadOptions(unit))), [cdp], truth
        )
        print(f"{name}: median {np.median(error):.2f} %, worst {error.max():.1f} %")
