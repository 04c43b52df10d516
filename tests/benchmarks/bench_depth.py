"""From gathers to a depth image by the three commands, and how near the truth that comes."""

import numpy as np
import segyio

from benchmarks.workload import measured
from support import earths
from support.public import FOLDER


def read(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:], np.array(file.samples), file.attributes(21)[:]


def chain(name, folder, line, earth, x_of, *options):
    crs, model, image = folder / "crs", folder / "model", folder / "image.sgy"
    costs = [
        measured("crs", line, "-o", crs),
        measured("tomo", crs, "-o", model, *options),
        measured("depth", crs / "stack.sgy", "--model", model, "-o", image),
    ]
    measured("tomo", crs, "-o", folder / "dix", *options, "--start", "dix", "--iterations", 0)
    (samples, z, cdps), covered = read(image), read(model / "coverage.sgy")[0] >= 1
    x, inner = x_of(cdps), slice(len(cdps) // 6, -len(cdps) // 6)
    velocity, dix = (
        np.abs(read(each / "velocity.sgy")[0] / earth.velocity(x[:, None], z) - 1)[covered].max()
        for each in (model, folder / "dix")
    )
    true = [reflector(x[inner]) for reflector in earth.reflectors]
    depth = max(np.abs(earths.imaged_depths(samples[inner], z, t) / t - 1).max() for t in true)
    print(
        f"{name}: {' + '.join(f'{seconds:.0f}' for seconds, _ in costs)} s, "
        f"{max(memory for _, memory in costs):.0f} MB; worst velocity {velocity:.1%} "
        f"(Dix {dix:.1%}), worst depth {depth:.1%}"
    )


def run(folder):
    line = earths.write_short_line(earths.LENS, folder / "line.sgy")
    for name in ("Compiling", "Lens"):
        chain(name, folder, line, earths.LENS, lambda cdp: 20.0 * cdp)
    earths.write_short_line(earths.VTI, line)
    chain("VTI", folder, line, earths.VTI, lambda cdp: 20.0 * cdp, "--epsilon=0.2", "--delta=0.1")
    chain("VTI taken as isotropic", folder, line, earths.VTI, lambda cdp: 20.0 * cdp)
    if FOLDER.is_dir():
        synlv = FOLDER / "synthetic/synlv.sgy"
        chain("synlv", folder, synlv, earths.SYNLV, lambda cdp: 12.5 * (cdp - 1), "--gradient=0.2")
    chain("Size C", folder, earths.write_size_c(line), earths.SIZE_C, lambda cdp: 17.5 * cdp)
