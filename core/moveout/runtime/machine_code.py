"""A kernel's machine code, and where it is kept between runs."""

import hashlib
import json
import os
import secrets
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, Self

import llvmlite
import platformdirs

from moveout.runtime.processor import processor

Kind = tuple[Any, ...]
"""The type of a value: ("number", dtype), ("array", dtype, dimensions, layout), or else
("tuple", class, *items). The class is "module:name" for a named tuple, and else empty.
"""
INSTALLED = Path(__file__).with_name("compiled")
"""An installer brings machine code here, in a folder for each kind of processor."""
ENTRY = "run_kernel"
"""The symbol of `int run_kernel(int64 *unused, error **, int64 *slots)`."""

_SUFFIX = ".kernel"
_TOOLS = "arguments", "compiler", "intrinsics", "machine_code"


@dataclass(eq=False)
class Compilable:
    """What kernels can call: the function `name`, whose source is in `module`."""

    module: str
    name: str
    uses: tuple[str, ...] = ()
    """The global names in it."""


@dataclass(frozen=True)
class Variant:
    """The kernel `name` of `module`, for arguments of these `kinds`."""

    module: str
    name: str
    kinds: Kind

    def file_in(self, folder: Path) -> Path:
        """Its name changes with anything that could change the code."""
        key = _digest(repr((_tools_digest(), _source_digest(self.module), self)).encode())
        return folder / processor() / f"{self.module}.{self.name}-{key[:20]}{_SUFFIX}"


@dataclass(frozen=True)
class MachineCode:
    """An object file, with the kind of its `result` and the outside `symbols` that it calls."""

    variant: Variant
    result: Kind
    symbols: tuple[str, ...]
    code: bytes

    @classmethod
    def find(cls, variant: Variant) -> Self | None:
        """The installer's, or else that of an earlier run."""
        folders = INSTALLED, user_folder()
        return next(filter(None, (cls.read(variant.file_in(each)) for each in folders)), None)

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """None if it is missing or damaged."""
        try:
            checksum, _, content = path.read_bytes().partition(b"\n")
        except OSError:
            return None
        if checksum != _digest(content).encode():
            return None
        header, _, code = content.partition(b"\n")
        variant, result, symbols = _tuples(json.loads(header))
        return cls(Variant(*variant), result, symbols, code)

    def save(self, folder: Path) -> None:
        """Whole or not at all. With no room for it, the next run compiles it again."""
        header = json.dumps([[*vars(self.variant).values()], self.result, self.symbols])
        content, path = f"{header}\n".encode() + self.code, self.variant.file_in(folder)
        part = path.with_suffix(f".{secrets.token_hex(4)}")
        with suppress(OSError):
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                part.write_bytes(f"{_digest(content)}\n".encode() + content)
                part.replace(path)
            finally:
                part.unlink(missing_ok=True)


def user_folder() -> Path:
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    return Path(chosen) if chosen else platformdirs.user_cache_path("moveout", False) / "kernels"


def variants_in(folder: Path) -> set[Variant]:
    codes = map(MachineCode.read, folder.glob(f"*/*{_SUFFIX}"))
    return {code.variant for code in codes if code}


@cache
def _source_digest(module: str) -> str:
    """Of a module's source, and of the kernels and constants that it imports."""
    loaded = import_module(module)
    parts = [_digest(Path(str(loaded.__file__)).with_suffix(".py").read_bytes())]
    kernels = [value for value in vars(loaded).values() if isinstance(value, Compilable)]
    used = {name for each in kernels if each.module == module for name in each.uses}
    for name, value in sorted(vars(loaded).items()):
        if name in used and isinstance(value, int | float):
            parts.append(f"{name}={value}")
        elif isinstance(value, Compilable) and value.module != module:
            parts.append(_source_digest(value.module))
    return _digest(" ".join(parts).encode())


@cache
def _tools_digest() -> str:
    """Each release of Numba goes with one of llvmlite, whose version is quicker to find."""
    sources = (Path(__file__).with_name(f"{name}.py").read_bytes() for name in _TOOLS)
    return _digest(b"".join(sources) + llvmlite.__version__.encode())


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _tuples(value: Any) -> Any:
    return tuple(map(_tuples, value)) if isinstance(value, list) else value
