"""Choose a command, run it, and turn bad input into one message and exit status 2."""

import shutil
import sys
from argparse import ArgumentParser, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from importlib.metadata import version
from typing import NoReturn

from moveout.cli.commands import COMMANDS, window
from moveout.cli.window import WindowRequest
from moveout.errors import InputError
from moveout.runtime.messages import listening


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"moveout: {message}. See '{self.prog} --help'.\n")


def run(argv: Sequence[str], show_window: Callable[[WindowRequest], int]) -> int:
    # Abbreviated options are off: a later option would make one ambiguous, and break a script.
    if argv and argv[0] in COMMANDS:
        command, rest = COMMANDS[argv[0]], argv[1:]
        parser = _Parser(f"moveout {argv[0]}", description=command.__doc__, allow_abbrev=False)
    else:
        command, rest, parser = window, argv, _main_parser()
    work = command(parser)
    arguments = vars(parser.parse_args(rest))
    try:
        with listening(_say, lambda text: _say(f"warning: {text}")):
            request = work(**arguments)
        return show_window(request) if request else 0
    except InputError as error:
        error.path = error.path or arguments.get("file")
        _say(str(error))
        return 2
    except MemoryError:
        _say("There is not enough memory. Try a smaller scan, or a part of the line.")
        return 2
    except KeyboardInterrupt:
        return 130


def _say(text: str) -> None:
    if sys.stderr.isatty():  # Wipe any progress bar, which redraws itself below.
        print("\r" + " " * (shutil.get_terminal_size().columns - 1), end="\r", file=sys.stderr)
    print(f"moveout: {text}", file=sys.stderr)


def _main_parser() -> _Parser:
    listing = "".join(f"\n  {name:<10}{command.__doc__}" for name, command in COMMANDS.items())
    parser = _Parser(
        "moveout",
        usage="moveout [FILE... | FOLDER | PROJECT] [options]\n       moveout COMMAND [options]",
        description=f"{window.__doc__}\n\ncommands (each has its own --help):{listing}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"moveout {version('moveout')}")
    return parser
