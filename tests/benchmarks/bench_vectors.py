"""How much of the arithmetic in each kernel's innermost loops is in vector instructions."""

import re
from pathlib import Path

from benchmarks.probe import command
from benchmarks.workload import apart
from moveout.runtime.compiler import optimised
from moveout.runtime.loader import target_machine
from moveout.runtime.machine_code import variants_in
from support import earths

# x86: a block that jumps back to its own start, and arithmetic on packed or single floats.
_LOOP = re.compile(r"^(\.LBB\w+):\n((?:\t.*\n)*?)\tj\w+\t\1$", re.MULTILINE)
_ARITHMETIC = re.compile(r"\tv?(?:add|sub|mul|div|sqrt|fn?m(?:add|sub)\d+)([ps])[sd]\t")


def use_kernels(folder):
    line = earths.write_short_line(earths.LENS, Path(folder, "line.sgy"))
    for name in ("pick", "stack", "image", "crs"):
        command(name, line, "-o", Path(folder, name))
    for method in ("one-system", "two-system"):
        options = "--trace-by-trace", "--method", method
        command("phase", Path(folder, "stack"), *options, "-o", Path(folder, method))


def run(folder):
    apart(__name__, "use_kernels", folder, environment={"NUMBA_CACHE_DIR": str(folder / "kernels")})
    print(f"{'In its most vectorised loop':56}{'vector':>8}{'scalar':>8}")
    for variant in sorted(variants_in(folder / "kernels"), key=repr):
        text = target_machine().emit_assembly(optimised(variant)[0])
        loops = ["".join(_ARITHMETIC.findall(body)) for _, body in _LOOP.findall(text)]
        if busiest := max(loops, key=lambda kinds: (kinds.count("p"), len(kinds)), default=""):
            name = f"{variant.module.removeprefix('moveout.')}.{variant.name}"
            print(f"{name:56}{busiest.count('p'):8}{busiest.count('s'):8}")
