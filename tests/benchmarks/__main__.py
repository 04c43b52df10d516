"""`python tests/benchmarks [NAME ...]` prints the benchmarks named, or all of them."""

import importlib
import os
import platform
import sys
import tempfile
from pathlib import Path

from moveout_app.tuning import tune_process

HERE = Path(__file__).resolve().parent
NAMES = sorted(path.stem.removeprefix("bench_") for path in HERE.glob("bench_*.py"))

if unknown := set(sys.argv[1:]) - set(NAMES):
    sys.exit(f"There is no benchmark {unknown.pop()!r}. Choose from: {', '.join(NAMES)}.")
if sys.platform != "linux":
    sys.exit("The benchmarks read memory from /proc, and so run on Linux only.")
tune_process()
sys.path[0] = str(HERE.parent)
if not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in sys.argv[1:] or NAMES:
    with tempfile.TemporaryDirectory() as folder:
        os.environ["MOVEOUT_HOME"] = folder
        print(f"\n# {name}", flush=True)
        importlib.import_module(f"benchmarks.bench_{name}").run(Path(folder))
