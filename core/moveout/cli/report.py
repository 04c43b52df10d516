"""Warnings, notes and progress, all on standard error."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path


def note(message: str) -> None:
    print(f"moveout: {message}", file=sys.stderr)


def warn(path: Path, message: str) -> None:
    note(f"warning: {path}: {message}")


@contextmanager
def progress_line(label: str) -> Iterator[Callable[[float], None]]:
    """A percentage that rewrites itself on a terminal, and leaves logs alone."""

    def show(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r{text:<{len(label) + 6}}\r", end="", file=sys.stderr, flush=True)

    try:
        show(label)
        yield lambda fraction: show(f"{label} {fraction:.0%}")
    finally:
        show("")
