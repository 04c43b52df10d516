"""What the steps chosen with no options achieve, on modelled lines whose seeds set no constant."""

import warnings
from dataclasses import replace

import numpy as np

import moveout
from moveout.synthetic.field import DATUM, FieldLine
from support.field import (
    correlation,
    decibels,
    gather_semblance,
    statics_errors,
    survey_of,
    true_picks,
    velocity_error,
)
from support.public import FOLDER

SEEDS = range(301, 309)
LINES = {
    "Clean": {},
    "8 ms of statics": {"statics": 0.008},
    "30 m hills": {"hills": 30},
    "Ground roll": {"ground_roll": 6},
    "All three, raw": {
        "statics": 0.008,
        "hills": 30,
        "ground_roll": 6,
        "first_breaks": True,
        "bad_traces": 0.005,
        "decay": 1.5,
    },
}


def show(name, values, digits=2):
    low, middle, high = np.quantile(values, [0, 0.5, 1])
    print(f"{name:58}{middle:8.{digits}f} ({low:.{digits}f} to {high:.{digits}f})", flush=True)


def velocities():
    for name, ingredients in LINES.items():
        errors = []
        for line in (FieldLine(seed, **ingredients) for seed in SEEDS):
            datum = {"datum": DATUM, "replacement_velocity": line.replacement_velocity}
            choices = {"statics": "off"}, datum if line.hills else {}
            fields = (
                moveout.stack_line(survey_of(line), product="rms", **each) for each in choices
            )
            errors.append([velocity_error(line, field) for field in fields])
        for title, values in zip(
            ("--statics off", "no options"), np.transpose(errors), strict=True
        ):
            show(f"{name}, {title}: RMS velocity error, %", values)


def statics():
    for size, noise in (0.01, 0.3), (0.01, 2), (0, 0.3), (0, 2):
        errors = []
        for line in (FieldLine(seed, statics=size, noise=noise) for seed in SEEDS):
            found = moveout.find_statics(survey_of(line))
            errors.append(statics_errors(line, found.kind == "source", found.x, found.residual))
        for title, values in zip(("in all", "within a spread"), np.transpose(errors), strict=True):
            show(f"{1000 * size:g} ms of statics, noise {noise}: ms left {title}", values)
    for size in (0, 0.008):
        lines = [FieldLine(seed, hills=30, statics=size) for seed in SEEDS]
        found = [moveout.find_statics(survey_of(line)).replacement_velocity for line in lines]
        ratios = np.divide(found, [line.replacement_velocity for line in lines])
        show(
            f"Replacement velocity's error with {1000 * size:g} ms of statics, %",
            100 * (ratios - 1),
            0,
        )


def noise():
    likeness, gains = [], []
    for line in (FieldLine(seed, ground_roll=6) for seed in SEEDS):
        noisy, picks = survey_of(line), true_picks(line)
        quiet = moveout.stack_line(survey_of(replace(line, ground_roll=0)), picks).samples
        stacks = (
            moveout.stack_line(noisy, picks, ground_roll=how, agc="off", bandpass="off")
            for how in ("off", "auto")
        )
        likeness.append([correlation(stack.samples, quiet) for stack in stacks])
    for title, values in zip(("left in", "removed"), np.transpose(likeness), strict=True):
        show(f"Ground roll {title}: correlation with the quiet stack", values, 3)
    for seed in SEEDS:
        line = FieldLine(seed, marine=True, station=25, multiples=1, noise=0, shots=60)
        survey, truth = survey_of(line), survey_of(replace(line, multiples=0))
        after = moveout.prepare_traces(survey, true_picks(line), demultiple="radon").samples
        full = np.flatnonzero(np.bincount(line.cdps)[line.cdps] == 24)
        gains.append(decibels(survey.read_traces(full), after[full], truth.read_traces(full)))
    show("Radon demultiple at fold 24, dB", gains, 1)


def east_texas():
    survey = moveout.open_survey(FOLDER / "field/east_texas_shots.sgy")
    for statics in ("off", "elevations", "auto"):
        picks = moveout.pick_velocities(survey, statics=statics)
        gathers = moveout.stack_line(survey, product="gathers", statics=statics)
        semblance, sigma = gather_semblance(gathers), np.nanmedian(picks.sigma)
        print(f"East Texas, {statics}: semblance {semblance:.3f}, median σ {sigma:.0f} m/s")
    print(moveout.find_statics(survey))


def run(_folder):
    warnings.simplefilter("ignore", UserWarning)
    print(f"The median of {len(SEEDS)} earths, and their range")
    for part in (velocities, statics, noise, *[east_texas] * FOLDER.is_dir()):
        part()
