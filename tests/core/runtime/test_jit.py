"""A kernel is compiled once, and runs whatever becomes of its cache or of those who compile it."""

import os
import subprocess
import sys
import threading
import time
from typing import NamedTuple

import numpy as np
import pytest

from moveout.errors import InputError
from moveout.runtime import compile_jobs, kernel
from moveout.runtime.processor import processor
from support.kernels import halved

KERNEL = """
from moveout.runtime import kernel

@kernel
def doubled(value):
    return 2 * value
"""


class Pair(NamedTuple):
    values: np.ndarray
    scale: float


@kernel
def described(pair, index: tuple, flag):
    return pair.scale * pair.values, (pair.values[index], not flag), pair.values.shape[0]


@kernel
def ones(count):
    return np.ones(count)


@pytest.fixture
def launch(tmp_path):
    """Runs the kernel in a new process, and tells whether that loaded Numba to compile it."""
    (tmp_path / "sample.py").write_text(KERNEL)

    def compiles(folder=tmp_path, before=""):
        script = f"{before}\nimport sample, sys; print(sample.doubled(21), 'numba' in sys.modules)"
        places = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        words = [sys.executable, "-c", script]
        result, loaded = subprocess.check_output(words, cwd=folder, env=os.environ | places).split()
        assert result == b"42"
        return loaded == b"True"

    return compiles


@pytest.fixture
def uncompiled(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    halved._loaded.clear()


def test_only_the_first_launch_compiles_until_the_cache_is_damaged(launch, tmp_path, home):
    assert launch()
    assert not launch(folder=home)
    (path,) = (tmp_path / "cache").rglob("*.kernel")
    path.write_bytes(path.read_bytes()[:-1])
    assert launch()


def test_it_runs_with_no_folder_to_write_to(launch, tmp_path):
    (tmp_path / "cache").write_text("A file is in the folder's place.")
    assert launch()


def test_a_change_to_a_kernel_that_is_called_compiles_its_caller_again(launch, tmp_path):
    inner = "from moveout.runtime import kernel\n@kernel\ndef twice(value):\n    return {}\n"
    (tmp_path / "inner.py").write_text(inner.format("2 * value"))
    caller = KERNEL.replace("2 * value", "twice(value)")
    (tmp_path / "sample.py").write_text(f"from inner import twice\n{caller}")
    assert launch()
    assert not launch()
    (tmp_path / "inner.py").write_text(inner.format("value + value"))
    assert launch()


@pytest.mark.parametrize("view", [np.s_[:], np.s_[::2, ::-1]])
def test_arguments_and_results_pass_as_they_do_in_python(view):
    arguments = Pair(np.arange(12, dtype=np.float32).reshape(4, 3)[view], 2), (1, 2), False
    np.testing.assert_equal(described(*arguments), described.function(*arguments))


def test_a_kernel_that_finds_no_memory_says_so():
    assert ones(2).tolist() == [1, 1]
    with pytest.raises(MemoryError):
        ones(2**58)


def test_the_window_uses_a_substitute_until_a_helper_has_compiled_the_kernel(uncompiled):
    with compile_jobs.in_helpers() as helpers:
        assert halved(3) == "substitute"
        with compile_jobs.without_substitutes():
            assert halved(3) == 1.5
        assert len(helpers._idle) == 1
        assert halved(3) == 1.5


def test_it_is_compiled_here_if_no_helper_can_start(uncompiled, monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with compile_jobs.in_helpers(), compile_jobs.without_substitutes():
        assert halved(3) == 1.5


def test_closing_does_not_wait_for_a_helper(uncompiled):
    def stop_once_busy():
        while not helpers._busy:
            time.sleep(0.001)
        helpers.stop()

    with compile_jobs.in_helpers() as helpers, compile_jobs.without_substitutes():
        threading.Thread(target=stop_once_busy, daemon=True).start()
        with pytest.raises(compile_jobs.StoppedError):
            halved(3)
    assert not compile_jobs.is_compiling()


def test_an_unknown_processor_is_refused(monkeypatch):
    monkeypatch.setenv("MOVEOUT_PROCESSOR", "abacus")
    with pytest.raises(InputError, match="abacus"):
        processor.__wrapped__()
