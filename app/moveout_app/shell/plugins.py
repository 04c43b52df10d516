"""What a package under `workspaces/` declares, and how the shell finds it.

Panes and pages are named. A workspace may list those of any plugin, with no import. Projects
and settings store the names of panes and workspaces, so those must not change.
"""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cache
from importlib import import_module
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QWidget

from moveout.display import Panel
from moveout.project.state import ProjectState
from moveout_app.document import Session, StackingAnalysis, VelocityAnalysis, ViewModel
from moveout_app.plots import FilteredSection, Plot
from moveout_app.widgets import Form, MenuItems

if TYPE_CHECKING:
    from moveout_app.shell.main_window import MainWindow
    from moveout_app.shell.project_page import ProjectPage


class Area(Enum):
    """The two rows of plots, and the column beside them."""

    TOP, BOTTOM, SIDE = range(3)


@dataclass(frozen=True)
class PaneSpec:
    """A pane, which is made when first shown. `stretch` is its share of its row's width."""

    title: str
    make: Callable[[Session], QWidget]
    stretch: float = 1.0
    tooltip: str = ""
    menu_text: str = ""
    """For menus, where the title alone would be another pane's too."""


@dataclass(frozen=True)
class PaneGroup:
    """Panes that are docked side by side. The groups of an area are in order of `position`."""

    area: Area
    position: int
    panes: Mapping[str, PaneSpec]


@dataclass(frozen=True)
class PageSpec:
    """A page of the side panel: `fill` adds its rows. The tabs are in order of `position`."""

    fill: Callable[[Form], None]
    position: int


@dataclass(frozen=True)
class Workspace:
    """A tab of the window: how its panes start out, before the user rearranges them."""

    panes: Sequence[str]
    switches: Sequence[str]
    """The panes that have a button on the tool bar."""
    pages: Sequence[str]
    """Those of the side panel, of which the first is in front."""
    bottom_share: float = 0.21
    analysis: type[VelocityAnalysis] = StackingAnalysis
    """What the keys and the pick table start out acting on."""
    default_for: Callable[[ProjectState], object] | None = None
    """Whether a new project should open in this workspace."""
    is_usual: bool = False
    """Whether it does so if no other asks."""
    key: str = ""
    """Its shortcut, in place of a number."""


@dataclass(frozen=True)
class Plugin:
    """All that one package adds to the window. Tabs and menus are in order of `position`."""

    position: int
    workspaces: Mapping[str, Workspace]
    panes: Sequence[PaneGroup] = ()
    pages: Mapping[str, PageSpec] = field(default_factory=dict)
    view_models: Sequence[type[ViewModel]] = ()
    """One of each is made for every project."""
    menus: Mapping[str, Callable[["ProjectPage"], MenuItems]] = field(default_factory=dict)
    """By title: a menu of its own, or one of the shell's. Items with icons join the tool bar."""
    window_menus: Mapping[str, Callable[["MainWindow"], MenuItems]] = field(default_factory=dict)
    """Items that are there with no project open too."""
    gestures: Mapping[str, str] = field(default_factory=dict)
    """What the mouse does in its panes, for the list that F1 shows."""
    demos: Mapping[str, Callable[["MainWindow"], None]] = field(default_factory=dict)
    section_filter: type[FilteredSection] | None = None
    needs_gathers: bool = True
    """If so, its tabs and own menus are disabled for a stacked section."""


@cache
def plugins() -> list[Plugin]:
    package = import_module("moveout_app.workspaces")
    modules = pkgutil.iter_modules(package.__path__, f"{package.__name__}.")
    found: list[Plugin] = [import_module(module.name).PLUGIN for module in modules]
    panes = [name for plugin in found for group in plugin.panes for name in group.panes]
    pages = [name for plugin in found for name in plugin.pages]
    for names in (panes, pages, [name for plugin in found for name in plugin.workspaces]):
        if twice := {name for name in names if names.count(name) > 1}:
            raise ValueError(f"More than one plugin declares {', '.join(twice)}.")
    return sorted(found, key=lambda plugin: plugin.position)


def workspaces() -> dict[str, Workspace]:
    return {name: each for plugin in plugins() for name, each in plugin.workspaces.items()}


def usual_workspace() -> str:
    return next(name for name, each in workspaces().items() if each.is_usual)


def pane_specs(area: Area) -> dict[str, PaneSpec]:
    groups = [group for plugin in plugins() for group in plugin.panes if group.area == area]
    groups.sort(key=lambda group: group.position)
    return {name: spec for group in groups for name, spec in group.panes.items()}


def page_specs() -> dict[str, PageSpec]:
    pages = [page for plugin in plugins() for page in plugin.pages.items()]
    return dict(sorted(pages, key=lambda page: page[1].position))


def filtered_section(pane: Plot, source: Callable[[], Panel | None]) -> FilteredSection:
    filters = (plugin.section_filter for plugin in plugins() if plugin.section_filter)
    return next(filters, FilteredSection)(pane, source)
