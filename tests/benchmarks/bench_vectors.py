"""How much of the arithmetic in each kernel's innermost loops is in vector instructions."""

import gc
import re
from pathlib import Path

from benchmarks.probe import command
from benchmarks.workload import apart
from moveout.runtime.jit import LazyFunction
from support import earths

# x86: a block that jumps back to its own start, and arithmetic on packed or single floats.
_LOOP = re.compile(r"^(\.LBB\w+):\n((?:\t.*\n)*?)\tj\w+\t\1$", re.MULTILINE)
_ARITHMETIC = re.compile(r"\tv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])[sd]\t")


def busiest_loops(folder):
    """Kernels must be compiled here: the cache keeps no assembly."""
    line = earths.write_short_line(earths.LENS, Path(folder, "line.sgy"))
    for name in ("pick", "stack", "image", "crs"):
        command(name, line, "-o", Path(folder, name))
    for method in ("one-system", "two-system"):
        options = "--trace-by-trace", "--method", method
        command("phase", Path(folder, "stack"), *options, "-o", Path(folder, method))
    found = {}
    for made in (each._made for each in gc.get_objects() if isinstance(each, LazyFunction)):
        for text in made.inspect_asm().values() if hasattr(made, "inspect_asm") else ():
            own = text.split(".Lfunc_end")[0]
            loops = ["".join(_ARITHMETIC.findall(body)) for _, body in _LOOP.findall(own)]
            if busiest := max(loops, key=lambda kinds: (kinds.count("p"), len(kinds)), default=""):
                name = f"{made.__module__.removeprefix('moveout.')}.{made.__name__}"
                found[name] = busiest.count("p"), busiest.count("s")
    return found


def run(folder):
    fresh = {"NUMBA_CACHE_DIR": str(folder / "kernels")}
    found = apart(__name__, "busiest_loops", folder, environment=fresh)[0]
    print(f"{'In its most vectorised loop':56}{'vector':>8}{'scalar':>8}")
    for name, (packed, single) in sorted(found.items()):
        print(f"{name:56}{packed:8}{single:8}")
