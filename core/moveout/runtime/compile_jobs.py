"""Who compiles a kernel: this process, or for the window, helper processes.

Numba's compiler is Python, and would hold up the GUI thread for seconds. Helpers also let two
kernels be compiled at once.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from threading import Lock, Semaphore, Timer

from moveout.runtime.machine_code import MachineCode, Variant
from moveout.runtime.processor import processor

HELPER = "MOVEOUT_COMPILER"
"""An installed program that finds this in its environment must call `serve`."""

_MOST_HELPERS = 2
_IDLE_SECONDS = 20  # Then a helper gives its memory back.

Process = subprocess.Popen[bytes]

_under_way: list[Variant] = []
_patient = ContextVar("patient", default=False)
_in_process = Lock()


class StoppedError(Exception):
    """The program is closing, and the kernel will not be compiled."""


class Helpers:
    """Processes that are started as they are needed. Any thread may ask for `compiled`."""

    def __init__(self) -> None:
        self._lock, self._turn = Lock(), Semaphore(_MOST_HELPERS)
        self._idle: dict[Process, Timer] = {}
        self._busy: set[Process] = set()
        self._stopped = False

    def compiled(self, variant: Variant) -> MachineCode | None:
        """None if no helper can be started, or if it fails."""
        with self._turn:
            try:
                helper = self._take()
            except OSError:
                return None
            try:
                assert helper.stdin
                assert helper.stdout
                pickle.dump(variant, helper.stdin)
                helper.stdin.flush()
                code: MachineCode = pickle.load(helper.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                _end(helper)
                if self._stopped:
                    raise StoppedError from None
                return None
            finally:
                with self._lock:
                    self._busy.remove(helper)
            with self._lock:
                timer = self._idle[helper] = Timer(_IDLE_SECONDS, self._retire, [helper])
                timer.daemon = True
                timer.start()
            return code

    def stop(self) -> None:
        """Those who wait for a kernel get a `StoppedError`."""
        with self._lock:
            self._stopped = True
            for helper in self._busy:
                helper.kill()
        for helper in [*self._idle]:
            self._retire(helper)

    def _take(self) -> Process:
        with self._lock:
            if self._stopped:
                raise StoppedError
            if self._idle:
                helper, timer = self._idle.popitem()
                timer.cancel()
            else:
                helper = _start()
            self._busy.add(helper)
            return helper

    def _retire(self, helper: Process) -> None:
        with self._lock:
            timer = self._idle.pop(helper, None)
        if timer:
            timer.cancel()
            _end(helper)


_helpers: Helpers | None = None


@contextmanager
def in_helpers() -> Iterator[Helpers]:
    """Meanwhile helpers compile, and kernels that have a substitute are not waited for."""
    global _helpers
    _helpers = Helpers()
    try:
        yield _helpers
    finally:
        _helpers.stop()
        _helpers = None


@contextmanager
def without_substitutes() -> Iterator[None]:
    """Meanwhile this thread waits for every kernel, and so has them compiled."""
    token = _patient.set(True)
    try:
        yield
    finally:
        _patient.reset(token)


def stop_helpers() -> None:
    """As the program closes, so that no thread keeps it waiting."""
    if _helpers:
        _helpers.stop()


def is_hurried() -> bool:
    return _helpers is not None and not _patient.get()


def is_compiling() -> bool:
    return bool(_under_way)


def compiled(variant: Variant) -> MachineCode:
    _under_way.append(variant)
    try:
        if code := _helpers and _helpers.compiled(variant):
            return code
        with _in_process:
            from moveout.runtime.compiler import compile_variant

            return compile_variant(variant)
    finally:
        _under_way.remove(variant)


def helper_environment(kind: str) -> dict[str, str]:
    """For a process that compiles for that `kind` of processor, and runs no kernel."""
    numba = {"NUMBA_OPT": "0", "NUMBA_CPU_NAME": kind, "NUMBA_CPU_FEATURES": ""}
    return {**os.environ, **numba, "MOVEOUT_PROCESSOR": kind, HELPER: "1"}


def serve() -> None:
    """Be a helper: answer each variant on standard input, until that is closed."""
    gc.disable()  # It is soon gone, and collecting takes a tenth of its time.
    if sys.platform != "win32":
        os.nice(5)
    from moveout.runtime.compiler import compile_variant

    with suppress(EOFError), open(0, "rb") as asked, open(1, "wb") as answers:
        sys.stdout = sys.stderr
        while True:
            pickle.dump(compile_variant(pickle.load(asked)), answers)
            answers.flush()


def _start() -> Process:
    script = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
    return subprocess.Popen(
        [sys.executable] if getattr(sys, "frozen", False) else [sys.executable, "-c", script],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=helper_environment(processor()),
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


def _end(helper: Process) -> None:
    with suppress(OSError), helper:
        helper.kill()
