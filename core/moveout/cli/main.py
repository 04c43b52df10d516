"""Choose a command, run it, and turn bad input into one message and exit status 2."""

from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import NoReturn

from moveout.cli import (
    blend,
    convert,
    crs,
    deblend,
    demo,
    depth,
    image,
    info,
    phase,
    pick,
    report,
    schedule,
    spectrum,
    stack,
    tomo,
    window,
)
from moveout.errors import InputError

_COMMANDS = {
    "demo": demo,
    "info": info,
    "spectrum": spectrum,
    "pick": pick,
    "convert": convert,
    "stack": stack,
    "image": image,
    "phase": phase,
    "schedule": schedule,
    "blend": blend,
    "deblend": deblend,
    "crs": crs,
    "tomo": tomo,
    "depth": depth,
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"moveout: {message}. See '{self.prog} --help'.\n")


def run(argv: Sequence[str], show_window: Callable[[window.WindowRequest], int]) -> int:
    # Abbreviated options are off: a later option would make one ambiguous, and break a script.
    if argv and argv[0] in _COMMANDS:
        command, rest = _COMMANDS[argv[0]], argv[1:]
        parser = _Parser(f"moveout {argv[0]}", description=command.__doc__, allow_abbrev=False)
    else:
        command, rest, parser = window, argv, _main_parser()
    command.configure(parser)
    arguments = parser.parse_args(rest)
    try:
        request = command.run(arguments)
        return show_window(request) if request else 0
    except InputError as error:
        error.path = error.path or getattr(arguments, "file", None)
        report.note(str(error))
        return 2
    except MemoryError:
        report.note("There is not enough memory. Try a smaller scan, or a part of the line.")
        return 2
    except KeyboardInterrupt:
        return 130


def _main_parser() -> _Parser:
    listing = "".join(f"\n  {name:<10}{command.__doc__}" for name, command in _COMMANDS.items())
    parser = _Parser(
        "moveout",
        usage="moveout [FILE | PROJECT] [options]\n       moveout COMMAND [options]",
        description=f"{window.__doc__}\n\ncommands (each has its own --help):{listing}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"moveout {version('moveout')}")
    return parser
