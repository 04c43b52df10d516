"""A line's traces after their preprocessing, for other programs."""

from functools import partial
from typing import Any

import numpy as np

from moveout.data import Datum, Gather, Ints, Samples, TraceHeaders
from moveout.geometry.applying import DEAD
from moveout.io.seismic.output_headers import header_text, record_datum, record_statics
from moveout.preprocess import Flow, Statics
from moveout.preprocess.clean_mute import CleanMute
from moveout.preprocess.statics import trace_delays
from moveout.runtime import Progress, map_pieces, silent
from moveout.settings import LengthUnit
from moveout.statics.datum import moved_traces
from moveout.workflows.line import LINE_OPTIONS, LineSource, open_line
from moveout.workflows.picks import PicksSource
from moveout.workflows.results import Blocks, PrestackTraces
from moveout.workflows.workflow import workflow

_PIECE, _PIECES = 512, 4


@workflow("Preparing", *LINE_OPTIONS)
def prepare_traces(
    survey: LineSource,
    picks: PicksSource | None = None,
    *,
    progress: Progress = silent,
    **options: Any,
) -> PrestackTraces:
    """The input's traces in their order, after only the steps that are asked for, or a project's.

    `picks` guide the demultiple.
    """
    line = open_line(survey, options, progress, automatic=False, picks=picks, scanned=False)
    line = line.protecting(picks)
    flow, datum, order = line.flow.single, line.datum, line.survey.line.traces
    if not flow.preprocessing.summary:
        flow = flow.without(CleanMute)
    pieces = [order[first : first + _PIECE] for first in range(0, len(order), _PIECE)]

    def blocks(progress: Progress) -> Blocks:
        for first in range(0, len(pieces), _PIECES):
            progress(first / len(pieces))
            yield from map_pieces(partial(_prepared, flow, datum), pieces[first : first + _PIECES])

    title, unit = "Prepared traces", line.survey.unit or LengthUnit.METRES
    about = [f"{title}, in the input's order and with its headers", datum.remark, flow.remark]
    fold = max(int(line.survey.index.folds.max()), 2)
    layout = {
        "inputs": line.protected,
        "fold": fold,
        "unit": unit,
        "renumber": False,
        "shots": True,
    }
    text = header_text(line.survey, about, unit, None)
    return PrestackTraces(title, len(order), line.survey.time, blocks, text, layout)


def on_datum(gather: Gather, headers: TraceHeaders, flow: Flow, datum: Datum) -> Samples:
    """Its samples on the outputs' datum. Its statics and that datum go into `headers`."""
    survey, statics = flow.survey, flow.preprocessing.running(Statics)
    if statics is None:
        return gather.samples
    rows = np.searchsorted(survey.cdps, survey.index.place_of(gather.traces)[0])
    shifts = None if datum.shifts is None else datum.shifts[rows]
    record_statics(
        headers,
        trace_delays(survey, statics)[:, gather.traces] + (0 if shifts is None else shifts / 2),
    )
    if datum.elevations is not None:
        record_datum(headers, datum.elevations[rows], survey.unit or LengthUnit.METRES)
    return moved_traces(gather.samples, shifts, gather.time)


def _prepared(flow: Flow, datum: Datum, traces: Ints) -> tuple[TraceHeaders, Samples]:
    """Dead and auxiliary traces are passed on as they are."""
    survey, live = flow.survey, flow.survey.index.has(traces)
    headers, samples = survey.read_headers(traces), np.empty((len(traces), survey.time.size), "f4")
    samples[~live] = survey.read_traces(traces[~live]) if not live.all() else 0
    if live.any():
        gather, own = flow.traces(traces[live]), headers[live]
        samples[live] = on_datum(gather, own, flow, datum)
        own["trid"][~gather.samples.any(axis=1)] = DEAD
        headers[live] = own
    return headers, samples
