"""Set up the steps that the options ask for, and choose those that they leave open."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from moveout.data import PickSet
from moveout.errors import InputError
from moveout.preprocess import Demultiple, Flow, Kill, Preprocessing, RemoveNmo, Step
from moveout.preprocess.agc import Agc
from moveout.preprocess.bad_traces import Fault, find_bad_traces
from moveout.preprocess.decon import Decon
from moveout.preprocess.defaults import estimate_decon, estimate_preprocessing
from moveout.preprocess.first_breaks import FirstBreaks
from moveout.preprocess.ground_roll import GroundRoll
from moveout.preprocess.linear_noise import find_first_breaks, find_ground_roll, sampled_traces
from moveout.preprocess.steps import from_data, is_off
from moveout.runtime import Progress, silent, stage
from moveout.settings import Settings, setting
from moveout.settings.units import METRES_PER_SECOND, Unit
from moveout.statics.estimate import STATICS_WORDS, choose_statics
from moveout.workflows.picks import picks_for


@dataclass(frozen=True)
class StepOptions(Settings):
    """The options of steps that numbers alone cannot set."""

    statics: Any = setting("statics", Unit("", f"{'|'.join(STATICS_WORDS)}|off|CSV"), default=None)
    """Auto takes those of the headers or the elevations, and adds residual statics. Off also
    turns off the choice of ground roll, first breaks and bad traces."""
    replacement_velocity: float | None = setting(
        "replacement velocity", METRES_PER_SECOND, (50, 25_000), default=None
    )
    """Between the surface and the datum. Unset: from the data."""
    bad_traces: str | None = setting(
        "choice for bad traces", choices={"auto": "", "off": ""}, default=None
    )
    """Kill noisy and nearly dead traces, and those with bursts."""
    remove_nmo: Any = setting("applied NMO", Unit("", "PICKS"), default=None)
    """The NMO that the traces already have."""


@dataclass(frozen=True)
class Choice:
    """`notes` say what was chosen and why. `warnings` are of what was asked for in vain."""

    preprocessing: Preprocessing
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def choose_steps(
    flow: Flow,
    options: Mapping[str, Any],
    automatic: bool = False,
    picks: PickSet | None = None,
    progress: Progress = silent,
) -> Choice:
    """The flow's steps, changed by `options`. If `automatic`, the data decide all the rest.

    `picks` are for the demultiple.
    """
    survey, asked, notes = flow.survey, StepOptions().with_options(options), list[str]()
    # Bad options are refused before the work.
    replace(flow, preprocessing=flow.preprocessing.with_options(options)).check()
    # The bursts of blended records are no fault, and are about to be removed.
    unasked = automatic and not (is_off(options.get("statics", "auto")) or survey.options.schedule)
    steps = _without_noise(flow, options, unasked, notes, stage(progress, 0, 0.2))
    if automatic:
        steps = estimate_preprocessing(survey, steps)
        if steps.find(Agc) and not {"agc", "bandpass"} <= options.keys():
            notes.append("Gain and a band-pass are chosen, since the amplitudes look raw.")
    if asked.remove_nmo is not None:
        steps = steps.with_step(RemoveNmo(picks_for(survey, asked.remove_nmo, options)))
    flow = replace(flow, preprocessing=steps.with_options(options))
    if from_data(Decon, options.get("decon")):
        predictive = str(options["decon"]).lower() == "predictive"
        flow = flow.with_step(decon := estimate_decon(flow.before(Decon), predictive))
        notes.append(f"Deconvolution. {decon.describe()}.")
    how = "auto" if asked.statics is None and unasked else asked.statics
    found = choose_statics(flow, how, asked.replacement_velocity, None, stage(progress, 0.2, 1))
    in_vain = asked.statics is not None and not found.applied
    flow = replace(flow, preprocessing=found.preprocessing)
    notes = notes + found.notes * (not in_vain)
    if not is_off(value := options.get("demultiple", "off")):
        flow = flow.with_step(step := guided_demultiple(flow, picks, from_data(Demultiple, value)))
        notes.append(f"Radon demultiple. {step.describe()}.")
    return Choice(flow.preprocessing, notes, found.notes * in_vain)


def _without_noise(
    flow: Flow, options: Mapping[str, Any], unasked: bool, notes: list[str], progress: Progress
) -> Preprocessing:
    """Bad traces, ground roll and first breaks come first, since they mislead other choices."""
    default, kinds = "auto" if unasked else "off", (GroundRoll, FirstBreaks)
    given = {kind.name(): options.get(kind.name()) for kind in kinds}
    flow = replace(flow, preprocessing=flow.preprocessing.with_options(given))
    if options.get("bad_traces", default) == "auto":
        if bad := propose_kills(flow, progress):
            flow = flow.with_step(Kill(flow.preprocessing.get(Kill).traces | {*bad}))
        if bad or "bad_traces" in options:
            notes.append(f"Killed {describe_faults(bad)}." if bad else "No bad traces stand out.")
    for kind in kinds:
        if from_data(kind, options.get(kind.name(), default)):
            step, why = found_from_data(flow, kind)
            flow = flow.with_step(step) if step else flow
            notes += [why] * bool(step or kind.name() in options)
    return flow.preprocessing


def propose_kills(flow: Flow, progress: Progress = silent) -> dict[int, Fault]:
    """The bad traces, by their places in the file, but for those that are already killed."""
    killed = flow.preprocessing.get(Kill)
    return find_bad_traces(Flow(flow.survey, Preprocessing(1, (killed,))), progress)


def describe_faults(bad: Mapping[int, Fault]) -> str:
    kinds = ", ".join(f"{count} {fault}" for fault, count in Counter(bad.values()).most_common())
    return f"{len(bad):,} bad trace{'s' * (len(bad) != 1)}: {kinds}"


def found_from_data(flow: Flow, kind: type[Step]) -> tuple[Step | None, str]:
    """The ground roll's or the first breaks' step, if the line has that noise, and a sentence."""
    early = flow.before(kind).without(GroundRoll, FirstBreaks)
    if kind is GroundRoll:
        if not (found := find_ground_roll(sampled_traces(early), flow.survey.metres)):
            return None, "No ground roll stands out, so none is removed."
        speeds = f"{found[0].slowest:.5g} to {found[0].fastest:.5g}"
        why = f"{found[1]:.0f} times as loud"
        return found[0], f"Ground roll at {speeds} m/s is removed, since it is {why} as the rest."
    cone = flow.preprocessing.find(GroundRoll)  # Which would be taken for the onset.
    traces = sampled_traces(early.with_step(cone) if cone else early)
    if not (mute := find_first_breaks(traces, flow.survey.metres)):
        return None, "No first breaks stand out, so none are muted."
    return mute, f"First breaks at {mute.velocity:.5g} m/s are muted, since they are the loudest."


def statics_file(options: Mapping[str, Any]) -> Path | None:
    """The table that the options name, if they name one."""
    value = options.get("statics")
    is_word = value is None or is_off(value) or str(value).lower() in (*STATICS_WORDS, "true")
    return None if is_word or not isinstance(value, str | Path) else Path(value)


def guided_demultiple(flow: Flow, picks: PickSet | None, estimate: bool) -> Demultiple:
    """With the flow's own cut, or if `estimate`, with one that suits the data."""
    if not picks or not picks.cdps:
        raise InputError(
            "The demultiple needs the primaries' velocities, and there are none.",
            "Pick them, check that they are not on multiples, and give them with --picks.",
        )
    picks = picks.plain  # A step stores nothing but the picks.
    if estimate:
        return Demultiple.suiting(picks, flow.before(Demultiple).signal(flow.survey.index.central))
    return replace(flow.preprocessing.get(Demultiple), picks=picks)
