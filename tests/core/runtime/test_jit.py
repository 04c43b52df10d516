"""A kernel is compiled once, says so meanwhile, and runs whatever becomes of its cache."""

import os
import subprocess
import sys

import pytest

KERNEL = """
from moveout.runtime import jit

@jit.kernel
def doubled(value):
    return 2 * value

announced = []
jit.compiling.set = lambda: announced.append(True)
"""


@pytest.fixture
def launch(tmp_path):
    """Runs the kernel in a new process, and tells whether that compiled it."""
    (tmp_path / "sample.py").write_text(KERNEL)

    def compiles(folder=tmp_path, before=""):
        script = f"{before}\nimport sample; print(sample.doubled(21), bool(sample.announced))"
        places = {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path / "cache")}
        words = [sys.executable, "-c", script]
        result, announced = subprocess.check_output(
            words, cwd=folder, env=os.environ | places
        ).split()
        assert result == b"42"
        return announced == b"True"

    return compiles


def test_only_the_first_launch_compiles_until_the_cache_is_damaged(launch, tmp_path, home):
    assert launch()
    assert not launch(folder=home)
    for path in (tmp_path / "cache").rglob("*.nb[ic]"):
        path.write_bytes(b"damaged")
    assert launch()


def test_it_runs_with_no_folder_to_write_to(launch, tmp_path):
    refuse = "import os\ndef refuse(*_, **__): raise PermissionError\nos.makedirs = refuse"
    assert launch(before=refuse)
    assert not list(tmp_path.rglob("*.nb[ic]"))


def test_a_numba_without_its_private_cache_costs_only_a_compilation(launch):
    renamed = "from numba.core import caching\ndel caching.Cache.flush\ndel caching._Cache.flush"
    assert launch(before=renamed)
    assert launch(before=renamed)


def test_a_change_to_a_kernel_that_is_called_compiles_its_caller_again(launch, tmp_path):
    inner = "from moveout.runtime import kernel\n@kernel\ndef twice(value):\n    return {}\n"
    (tmp_path / "inner.py").write_text(inner.format("2 * value"))
    caller = KERNEL.replace("2 * value", "twice(value)")
    (tmp_path / "sample.py").write_text(f"from inner import twice\n{caller}")
    assert launch()
    assert not launch()
    (tmp_path / "inner.py").write_text(inner.format("value + value"))
    assert launch()
