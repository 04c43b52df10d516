"""Give the readers damaged files. Each must give a result that can be used, or an InputError.

`python tests/support/fuzz.py [READER ...] [--seconds N] [--seed N]` runs each reader for so long
in a child process, under caps on memory and time. It keeps the files that fail, one for each fault.
"""

import argparse
import multiprocessing
import os
import random
import shutil
import sys
import tempfile
import time
import traceback
import warnings
from collections import Counter
from contextlib import suppress
from itertools import count
from pathlib import Path

if __package__ in (None, ""):  # As a script, whose neighbours would hide other modules.
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Each thread reserves address space.

from moveout.errors import InputError
from support.fuzz_mutations import mutated
from support.fuzz_seeds import READERS

MEMORY, CASE_SECONDS, START_SECONDS = 2 << 30, 10, 120


def cases(name, folder, seed, first=0):
    """Each case's number and file. It follows from the seed and that number alone."""
    path = folder / f"case{READERS[name].suffix}"
    seeds = list(READERS[name].seeds(path))
    for number in count(first):
        chance = random.Random(f"{name} {seed} {number}")
        path.write_bytes(mutated(chance.choice(seeds), seeds, chance))
        yield number, path


def is_read(name, path):
    """Whether any use of the reader gave a result. Anything that this raises is a fault."""
    results = 0
    for use in READERS[name].uses:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.simplefilter("error", RuntimeWarning)
            try:
                results += use(path) is not False
            except InputError as error:
                if not (error.cause and error.remedy):
                    raise AssertionError("The error lacks a cause or a remedy.") from error
    return results > 0


def _child(name, folder, seed, first, pipe):
    with suppress(
        ImportError, ValueError, OSError
    ):  # Windows has no such cap, and macOS refuses it.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    for _, path in cases(name, folder, seed, first):
        pipe.send(path)
        try:
            pipe.send(("read" if is_read(name, path) else "refused", ""))
        except Exception as error:
            frames = traceback.extract_tb(error.__traceback__)
            last = ([each for each in frames if "moveout" in Path(each.filename).parts] or frames)[
                -1
            ]
            fault = f"{type(error).__name__} at {Path(last.filename).name}:{last.lineno}"
            pipe.send((fault, traceback.format_exc()))
        pipe.recv()  # Until the file has been kept, if it is to be.


def _answer(pipe, seconds):
    try:
        return pipe.recv() if pipe.poll(seconds) else (f"No answer in {seconds} s", None)
    except (EOFError, ConnectionError):
        return "The process died", None


def fuzz(name, seconds, seed, folder):
    """How many cases had each outcome: "read", "refused", or a fault."""
    outcomes, context, spent = Counter(), multiprocessing.get_context("spawn"), 0.0
    (scratch := folder / "scratch").mkdir()
    while spent < seconds:
        pipe, theirs = context.Pipe()
        child = context.Process(target=_child, args=(name, scratch, seed, outcomes.total(), theirs))
        child.start()
        theirs.close()
        try:
            while spent < seconds:
                if not isinstance(path := _answer(pipe, START_SECONDS), Path):
                    raise RuntimeError(f"No case could be made for {name}. {path[0]}.")
                start = time.monotonic()
                outcome, details = _answer(pipe, CASE_SECONDS)
                spent += time.monotonic() - start
                if details != "" and outcome not in outcomes:
                    kept = shutil.copy(
                        path, folder / f"{name}-{seed}-{outcomes.total()}{path.suffix}"
                    )
                    print(f"{kept}: {outcome}\n{details or ''}", flush=True)
                outcomes[outcome] += 1
                if details is None:
                    break
                pipe.send(None)
        finally:
            child.kill()
            child.join()
    shutil.rmtree(scratch)
    return outcomes


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("readers", nargs="*", metavar="READER", help=", ".join(READERS))
    parser.add_argument("--seconds", type=float, default=20, help="for each reader (default: 20)")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args(arguments)
    if unknown := set(given.readers) - set(READERS):
        parser.error(f"There is no reader {min(unknown)}. Choose from {', '.join(READERS)}.")
    folder = Path(tempfile.mkdtemp(prefix="moveout-fuzz-"))
    for name in given.readers or READERS:
        outcomes = fuzz(name, given.seconds, given.seed, folder)
        counts = ", ".join(f"{number:,} {outcome}" for outcome, number in outcomes.most_common())
        print(f"{name}: {outcomes.total():,} cases: {counts}", flush=True)
    if any(folder.iterdir()):
        print(f"The files that failed are in {folder}.")
        return 1
    folder.rmdir()
    return 0


if __name__ == "__main__":
    sys.exit(main())
