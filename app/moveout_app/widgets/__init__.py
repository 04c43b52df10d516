"""Fields, forms, menu actions and small dialogs. No dialog blocks the event loop."""

from moveout_app.widgets.actions import (
    MenuItems,
    action,
    check_when,
    dynamic_menu,
    enable_when,
    recolour_icons,
    set_keys_and_icon,
    toggle_action,
)
from moveout_app.widgets.dialogs import Answers, Dialog, ask, ask_name, show_error
from moveout_app.widgets.fields import (
    ChoiceField,
    ElidedLabel,
    ErrorLabel,
    NumberField,
    label,
    stack_vertically,
)
from moveout_app.widgets.file_dialogs import (
    OPEN_FILTERS,
    SEGY,
    SEISMIC_FILTERS,
    choose_folder,
    choose_input,
    choose_input_folder,
    choose_inputs,
    choose_output,
)
from moveout_app.widgets.form import Form, SettingEditor
from moveout_app.widgets.table import ROOT, ModelIndex, RowTable, TextTableModel
