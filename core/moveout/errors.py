"""Errors that are shown to the user as they stand."""

import errno
import math
from pathlib import Path


class InputError(ValueError):
    """A file or parameter cannot be used. The message gives the cause and the remedy."""

    def __init__(self, cause: str, remedy: str, path: Path | None = None) -> None:
        super().__init__(cause, remedy, path)
        self.cause = cause
        self.remedy = remedy
        self.path = path

    def __str__(self) -> str:
        message = f"{self.cause} {self.remedy}"
        return message if self.path is None else f"{self.path}: {message}"


class AmbiguousFileError(InputError):
    """A file cannot be read until the user settles the matter named by `option`."""

    def __init__(self, cause: str, remedy: str, path: Path | None = None, option: str = "") -> None:
        super().__init__(cause, remedy, path)
        self.option = option


def require_positive(name: str, value: float | None, path: Path | None = None) -> None:
    """Refuse zero, negative and non-finite values. None stands for a value not given."""
    if value is not None and not (math.isfinite(value) and value > 0):
        raise InputError(f"The {name} is {value:g}.", "Give a number above zero.", path)


def require_within(name: str, value: float, least: float, most: float) -> None:
    if not (math.isfinite(value) and least <= value <= most):
        span = f"{least:,.10g} to {most:,.10g}" if math.isfinite(most) else f"{least:g} or more"
        remedy = f"Give {span}." if math.isfinite(least) else "Give a finite number."
        raise InputError(f"The {name} is {value:,.10g}.", remedy)


def unreadable(path: Path, error: OSError) -> InputError:
    return InputError(
        f"The file cannot be read ({error.strerror or error}).",
        "Check the path, and that you may read the file.",
        path,
    )


def unwritable(path: Path, error: Exception) -> InputError:
    reason, code = getattr(error, "strerror", None) or error, getattr(error, "errno", None)
    if code in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Make room on its disk, or choose another."
    elif code in (errno.EACCES, errno.EPERM, errno.EROFS):
        remedy = "Close any program that has it open, or choose a folder that you may write to."
    else:
        remedy = "Choose a folder that exists, has free space and that you may write to."
    return InputError(f"The file cannot be written ({reason}).", remedy, path)
