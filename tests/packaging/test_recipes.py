"""What the installers' recipes repeat of the program is still true of it."""

import configparser
import importlib
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest

from moveout.cli.main import run
from moveout.project.store import SUFFIX

ROOT = Path(__file__).parents[2]


def test_the_smoke_test_runs_every_command(monkeypatch, capsys):
    monkeypatch.syspath_prepend(ROOT / "packaging")
    tried = {
        line.split()[0] for line in importlib.import_module("smoke").COMMANDS.split("\n")[1:-1]
    }
    with pytest.raises(SystemExit):
        run(["--help"], pytest.fail)
    listing = capsys.readouterr().out.split("--help):")[1].split("\n\n")[0]
    assert tried == set(re.findall(r"^  (\w+)", listing, re.MULTILINE))


def test_the_menu_entry_opens_projects():
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(ROOT / "resources/desktop/moveout.desktop", "utf-8")
    kinds = {
        pattern.get("pattern"): kind.get("type")
        for kind in ElementTree.parse(ROOT / "resources/desktop/moveout.xml").getroot()
        for pattern in kind.findall("{*}glob")
    }
    assert kinds[f"*{SUFFIX}"] in entry["Desktop Entry"]["MimeType"].split(";")
    assert entry["Desktop Entry"]["Exec"] == "moveout %f"
