"""All that follows from one declaration."""

from argparse import ArgumentParser
from dataclasses import dataclass, replace

import pytest

from moveout.cli.options import add_options
from moveout.errors import InputError
from moveout.settings import Settings, cache_key, from_json, setting, to_json
from moveout.settings.units import METRES


@dataclass(frozen=True)
class Taper(Settings):
    length: float = setting("taper length", METRES, (0, 500), default=100.0)
    """How far from each end the line fades."""
    shape: str = setting("shape", choices={"hann": "Hann", "linear": "Linear"}, default="hann")
    """Of the fade."""
    passes: int | None = setting("number of passes", option="repeat", default=None)
    """How often."""


def test_flags_take_their_name_type_and_help_from_the_declaration():
    parser = ArgumentParser()
    add_options(parser, [Taper])
    options = vars(parser.parse_args(["--length", "20.5", "--repeat", "3"]))
    assert Taper(shape="linear").with_options(options) == Taper(20.5, "linear", 3)
    assert "the line fades. Default: 100 m." in " ".join(parser.format_help().split())


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"length": 501}, "The taper length is 501. Give 0 to 500."),
        ({"length": float("nan")}, "The taper length is nan. Give 0 to 500."),
        ({"length": None}, "The taper length is None. Give a number."),
        ({"shape": "box"}, "'box' is not a known shape. Give one of hann, linear."),
        ({"passes": 0}, "The number of passes is 0. Give a number above zero."),
    ],
)
def test_a_value_out_of_range_is_refused_with_the_range(values, message):
    with pytest.raises(InputError) as refusal:
        Taper(**values)
    assert str(refusal.value) == message


def test_it_is_stored_described_scaled_and_keyed():
    taper = Taper(20, "linear", 3)
    assert from_json(Taper, to_json(taper)) == taper
    assert from_json(Taper, '{"shape": "linear"}') == Taper(shape="linear")
    assert taper.describe() == "Taper length: 20 m; Shape: linear; Number of passes: 3"
    assert taper.scaled(0.5) == Taper(10, "linear", 3)
    changed = [replace(taper, **change) for change in ({"length": 21}, {"passes": None}, {})]
    assert [cache_key(each) == cache_key(taper) for each in changed] == [False, False, True]


def test_every_declared_setting_has_help():
    import moveout.workflows.depth  # noqa: F401 - it imports every group

    def groups(kind):
        return [each for sub in kind.__subclasses__() for each in (sub, *groups(sub))]

    declared = [each for group in groups(Settings) for each in group.declared().values()]
    assert len(declared) > 90
    assert not [each.noun for each in declared if not each.help.endswith(".")]
