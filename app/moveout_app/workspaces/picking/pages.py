"""The side panel's pages for the scan, the picks, the traces and the stack."""

from typing import cast

from moveout.preprocess.agc import Agc
from moveout.preprocess.bandpass import Bandpass
from moveout.preprocess.time_gain import TimeGain
from moveout.project.rescaling import with_cdp_spacing
from moveout.settings import Setting
from moveout.settings.units import LENGTH_UNITS, METRES
from moveout.spectra.settings import BdsOrder, SvdWeight
from moveout_app.text import without_options
from moveout_app.widgets import ChoiceField, Form, NumberField, SettingEditor, label


def scan_page(form: Form) -> None:
    form.add("scan", "Scan", skip=["window_shape"])
    tip = "Sets the range from the line, and window and SVD weight from this CMP."
    form.button("Estimate from the data", tip, form.session.stacking.estimate_scan)
    form.fold()
    form.add("scan", "window_shape")
    form.add("scan", "svd_weight")
    form.add("scan", "svd_threshold")
    form.add("scan", "SVD weight")
    form.add("scan")
    for key in ("scan.svd_slope", "scan.svd_threshold"):
        form.enable_when(key, lambda: form.value("scan.svd_weight") == SvdWeight.LOGISTIC)
    for key in ("scan.bds_passes", "scan.bds_seed"):
        form.enable_when(key, lambda: form.value("scan.bds_order") == BdsOrder.RANDOM)


def pick_page(form: Form) -> None:
    session, tip = form.session, "Replaces the automatic picks {}, and keeps the manual ones ({})."
    form.add("picking", "every", "measure", "corridor")
    form.button("Pick this CMP", tip.format("here", "A"), lambda: session.active.pick_cmp())
    on_grid = tip.format("on the grid", "Shift+A")
    form.button("Pick the line", on_grid, lambda: session.active.pick_line())
    form.fold()
    form.add("picking")
    form.add("display", "On the spectra")


def stack_page(form: Form) -> None:
    form.add("display", "Velocity field")
    form.add("stacking", "Trial stacks")
    form.fold()
    form.add("stacking")


def traces_page(form: Form) -> None:
    form.add("preprocessing", skip=["Outputs"])
    for kind in (Bandpass, TimeGain, Agc):
        form.add_step(kind)
    cast(NumberField, form.editors["preprocessing.time_gain.power"].widget).setPrefix("t ^ ")
    form.note(lambda: "The other steps, and their order, are in the Prepare workspace.")
    form.fold()
    form.heading("File")
    _add_file_unit(form)
    _add_cdp_spacing(form)
    survey = form.session.survey
    index, time = survey.index, survey.time
    facts = (
        f"{index.folds.sum():,} traces of {time.size:,} samples at {1000 * time.step:g} ms. "
        f"CDP {index.cdps[0]} to {index.cdps[-1]}, fold up to {index.folds.max()}."
    )
    form.note(lambda: " ".join([facts, *map(without_options, survey.warnings)]))


def _add_file_unit(form: Form) -> None:
    field = ChoiceField(LENGTH_UNITS)
    field.setPlaceholderText("Not stated")
    field.activated.connect(lambda: form.session.set_file_unit(field.value))
    tip = "The unit of the file's offsets. Changing it rescales the picks to stay on their events."
    form.row(label("Offsets are in"), tip, "source.unit", field)
    form.on_change(lambda: field.show_value(form.session.survey.unit))


def _add_cdp_spacing(form: Form) -> None:
    session = form.session
    tip = "The distance between CMPs, from the coordinates unless given. Migration depends on it."

    def show() -> None:
        editor.show_value(session.survey.cdp_spacing or 0, session.unit)

    def store() -> None:
        if editor.value:
            survey, state = with_cdp_spacing(session.survey, session.state, editor.value)
            session.document.edit("set the CMP spacing", state, survey)
        show()

    editor = SettingEditor(Setting("", METRES, (0, 9999), step=0.5, decimals=3, help=tip), store)
    cast(NumberField, editor.widget).setSpecialValueText("Not known")
    form.row(label("CMP spacing"), tip, "source.cdp_spacing", editor.widget)
    form.on_change(show)
