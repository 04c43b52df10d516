"""Notes, warnings and progress bars. A job says things here, and its caller decides where they go.

Unless someone is `listening`, a note is logged and a warning is a UserWarning.
"""

import logging
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

from moveout.runtime.parallel import Progress, silent

Listener = Callable[[str], None]

_listeners = ContextVar[tuple[Listener, Listener] | None]("listeners", default=None)
_BAR = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"


@contextmanager
def listening(on_note: Listener, on_warning: Listener) -> Iterator[None]:
    """Meanwhile these hear what jobs on this thread say."""
    token = _listeners.set((on_note, on_warning))
    try:
        yield
    finally:
        _listeners.reset(token)


def note(text: str) -> None:
    """Say what was chosen from the data."""
    listeners = _listeners.get()
    (listeners[0] if listeners else logging.getLogger("moveout").info)(text)


def warn(path: Path, *texts: str) -> None:
    """Say what had to be assumed about a file, or what was left out of it."""
    listeners = _listeners.get()
    for text in filter(None, texts):
        (listeners[1] if listeners else _python_warning)(f"{path}: {text}")


@contextmanager
def progress_bar(wanted: Progress | bool | None, label: str) -> Iterator[Progress]:
    """True gives a bar on standard error, and a callback is passed on."""
    if wanted is not True:
        yield wanted or silent
        return
    from tqdm import tqdm

    with tqdm(desc=label, total=1000, leave=False, bar_format=_BAR) as bar:

        def show(fraction: float) -> None:
            bar.update(round(1000 * fraction) - bar.n)

        yield show


def _python_warning(text: str) -> None:
    """With keywords in place of flags, from the first line outside Moveout."""
    text = re.sub(r" --([\w-]+) (m|ft)\b", r' --\1="\2"', text)
    text = re.sub(r" --([\w-]+)", lambda flag: " " + flag[1].replace("-", "_"), text)
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("moveout."):
        level, frame = level + 1, frame.f_back
    warnings.warn(text, stacklevel=level)


def counted(number: float, noun: str) -> str:
    """As in "1 CMP" and "1,200 CMPs"."""
    return f"{number:,.10g} {noun}{'' if number == 1 else 's'}"
