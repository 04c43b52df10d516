"""Write the velocity spectrum of one CMP."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from moveout.cli import options, report


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "Scan parameters that are left out are estimated from the gather."
    add = parser.add_argument
    add("file", type=Path, metavar="FILE")
    add(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="OUT.npz",
        help="gets time, velocity and coherence[time, velocity]",
    )
    add("--cdp", type=int, metavar="N", help="default: the middle one of full fold")
    add("--method", choices=options.MEASURES, default="semblance")
    options.add_scan(parser)
    parser.set_defaults(stretch_mute=50.0)
    add("--svd-slope", type=float, metavar="A", help="steepness of the SVD weight")
    add("--svd-threshold", type=float, metavar="B", help="the singular value ratio weighted by 1/2")
    add("--bds-order", choices=["near-far", "random"], default="near-far")
    add("--bds-passes", type=int, default=3, metavar="R", help="random reorderings; default: 3")
    add("--seed", type=int, default=0, metavar="N", help="of the random reorderings; default: 0")
    options.add_conditioning(parser)
    options.add_reading(parser)


def run(arguments: Namespace) -> None:
    from moveout.io.seismic.reading import read_survey
    from moveout.io.spectrum_npz import write_spectrum
    from moveout.preprocess.conditioning import Conditioning, conditioned_gather
    from moveout.settings.units import UNITS_ASSUMED
    from moveout.spectra.defaults import complete_scan
    from moveout.spectra.scan import scan_velocities
    from moveout.spectra.settings import BdsOrder, Measure

    path, measure = arguments.file, Measure(arguments.method)
    with report.progress_line("Scanning") as progress:
        survey = read_survey(path, options.reading(arguments))
        cdp = survey.index.central if arguments.cdp is None else arguments.cdp
        gather = conditioned_gather(survey, cdp, options.conditioning(arguments, Conditioning()))
        scan = complete_scan(
            gather,
            arguments.vmin,
            arguments.vmax,
            arguments.dv,
            arguments.window,
            stretch_mute=arguments.stretch_mute,
            svd_slope=arguments.svd_slope,
            svd_threshold=arguments.svd_threshold,
            bds_order=BdsOrder(arguments.bds_order),
            bds_passes=arguments.bds_passes,
            bds_seed=arguments.seed,
        )
        spectra = scan_velocities(gather, scan, [measure], progress)
        write_spectrum(arguments.output, spectra, measure, [path])

    for warning in (*([] if survey.unit else [UNITS_ASSUMED]), *survey.warnings, *gather.warnings):
        report.warn(path, warning)
    weight = spectra.svd_weight
    report.note(
        f"CDP {cdp}, {gather.fold} traces, {scan.vmin:g} to {spectra.velocity.end:g} m/s by "
        f"{scan.dv:g}, window of {gather.time.odd_samples(scan.window)} samples"
        + (f", SVD slope {weight.slope:g} and threshold {weight.threshold:g}" if weight else "")
    )
