"""Compile the kernels for the common kinds of processor, into the folder that is given.

Which kernels there are, and for what arguments, is found by running Moveout once.
"""

import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import smoke
from moveout.migration.build import build_cubes
from moveout.migration.location import read_gathers
from moveout.migration.plan import plan_migration
from moveout.runtime import THREADS
from moveout.runtime.compile_jobs import helper_environment
from moveout.runtime.machine_code import variants_in
from moveout.runtime.processor import PROCESSORS
from moveout.spectra import MEASURES, MIGRATION_MEASURES, scan_velocities
from moveout.workflows.line import open_line
from moveout.workflows.warm_up import warm_up

# NumPy itself needs more than the plainest x86.
COMMON = PROCESSORS[1:] or PROCESSORS


def main(target: Path) -> None:
    shutil.rmtree(target, ignore_errors=True)
    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        smoke.run_commands(Path(sys.executable).with_name("moveout"), folder)
        use_as_window(folder)

        def compile_for(kind: str) -> None:
            words = [sys.executable, __file__, str(target), os.environ["NUMBA_CACHE_DIR"]]
            subprocess.run(words, env=helper_environment(kind), check=True)

        with ThreadPoolExecutor(THREADS) as threads:
            list(threads.map(compile_for, COMMON))
    print(f"{len(variants_in(target))} kernels compiled for {', '.join(COMMON)}")


def use_as_window(folder: Path) -> None:
    """What no command does."""
    warm_up()
    line = open_line(folder / "line.sgy", {"statics": "off"})
    gather, scan = line.flow.gather(line.survey.index.central), line.state.scan
    scan_velocities(gather, scan, MEASURES, eta=np.full(gather.time.size, 0.1))
    plan = plan_migration(line.survey, replace(line.state.migration, dv=400))
    read_gathers(build_cubes(line.flow, plan, MIGRATION_MEASURES, folder / "cubes"), 0)


def compile_like(target: Path, used: Path) -> None:
    """For the processor that the environment names."""
    from moveout.runtime.compiler import compile_variant

    for variant in variants_in(used):
        compile_variant(variant).save(target)
        if not variant.file_in(target).is_file():
            sys.exit(f"{target} cannot be written to.")


if __name__ == "__main__":
    (main if len(sys.argv) == 2 else compile_like)(*map(Path, sys.argv[1:]))
