"""The pages that there are, in the order of their tabs."""

from moveout_app.forms.deblending import deblend_page
from moveout_app.forms.depth import crs_page, model_page
from moveout_app.forms.imaging import maps_page, migration_page
from moveout_app.forms.phase import phase_page
from moveout_app.forms.picking import pick_page, scan_page, stack_page
from moveout_app.forms.traces import traces_page
from moveout_app.forms.view import view_page

PAGES = {
    "Scan": scan_page,
    "Image": migration_page,
    "Maps": maps_page,
    "Phase": phase_page,
    "Model": model_page,
    "CRS": crs_page,
    "Deblend": deblend_page,
    "Pick": pick_page,
    "Traces": traces_page,
    "Stack": stack_page,
    "View": view_page,
}
