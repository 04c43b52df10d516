"""What has been released keeps working. Add to these tables; never take from them."""

import inspect
import pickle
import re
import shutil
import zipfile
from argparse import ArgumentParser
from pathlib import Path

import numpy as np
import pytest
import segyio

import moveout
from moveout.cli.commands import COMMANDS, window
from moveout.cli.main import run

# A flag, and after "=" each value that it must take.
READING = (
    "--units=m|ft --dt=0.004 --cdp-spacing=12.5 --byte-order=big|little --samples=100 --as-2d "
    "--sample-format=ibm|ieee|ieee64|int8|int16|int24|int32|int64|uint8|uint16|uint24|uint32|uint64"
    " --header=cdp=25:int32 --coordinate-scalar=-100 --bin-midpoints --inline=3 --crossline=3"
    " --line=2 --offset-scalar=-10 --trace-code=11 --trust-headers --skip-bad"
)
OUTPUT = "-o=out --output=out"
PICK_UNITS = (
    "--pick-units=m|ft --pick-times=s|ms|us --pick-domain=two-way|one-way|depth --pick-line=A "
    "--pick-type=rms|interval|interval-above|interval-below|average --pick-columns=cdp,t,v"
)
STEPS = (
    "--supergather=3 --bandpass=10,60|off --agc=0.5|off --time-gain=2|off --datum=-20.5 "
    "--statics=auto|headers|elevations|off|f.csv --replacement-velocity=1800.5 --fk=600,900|off "
    "--ground-roll=auto|300,600|off --first-breaks=auto|2000,0.1|off --bad-traces=auto|off "
    "--decon=spiking|predictive|0.02,0.1|off --demultiple=radon|0.02,0.3|off --picks=f"
)
SCAN = "--vmin=1500.5 --vmax=3000.5 --dv=12.5 --window=0.04 --stretch-mute=30.5"
SVD = "--svd-slope=1.5 --svd-threshold=2.5 --svd-weight=logistic|ratio"
LINES = f"{OUTPUT} --force --scheduler=address --remove-nmo=f {PICK_UNITS} {STEPS}"
FLAGS = {
    "": "",
    "demo": "--write=f --blended --land --marine --shots",
    "info": "--json",
    "geometry": f"{OUTPUT} --sources=f --receivers=f --centre-line=f --table-units=m|ft --mend "
    "--source-key=station|location|position|number|order --spread=fixed|rolling|towed "
    "--receiver-key=station|location|position|number|order --receiver-interval=-0.5 "
    "--source-interval=0.5 --first-source=0.5 --first-receiver=0.5 --near-offset=0.5 --gap=0.5 "
    "--roll-every=3 --shots-per-point=3 --first-sample=-0.01 --crossline-limit=0.5 "
    "--repeats=auto|stack|first|last|keep --leave-out=3.dat --reverse=3 --negate=3 --move=3=-0.5 "
    "--shift=3.dat=0.002",
    "spectrum": f"{OUTPUT} --cdp=3 --method=semblance|svd|bds|ab|ratio {SCAN} {SVD} {STEPS} "
    "--bds-order=near-far|random --bds-passes=2 --seed=1 --window-shape=auto|stretched|shifted",
    "statics": LINES,
    "prepare": LINES,
    "velocity": f"{LINES} {SCAN} --every=3 --method=semblance|svd|bds|ab|ratio --spacing=0.1 "
    "--guide=f --corridor=7.5 --water-velocity=1490 --horizons=f --boundary=A --wells=f",
    "horizon": f"{OUTPUT} --seed=3,0.5 --velocity=f --wells=f --horizons=f --name=A --migrated "
    "--high=3 --format=csv|opendtect --depth-out=f --misties-out=f --delta-out=f --untied "
    "--velocities=auto|stacking|migration",
    "pick": f"{LINES} {SCAN} --every=3 --cdp=3 --method=semblance|svd|bds|ab|ratio --spacing=0.1 "
    "--guide=f --corridor=7.5",
    "convert": f"{OUTPUT} --format=csv|text|su|handvel|velf|vfunc|vfunc2 --output-units=m|ft "
    f"--cdp=3 {PICK_UNITS}",
    "stack": f"{LINES} --product=stack|gathers|rms|interval --stretch-mute=30.5 "
    "--smooth-seconds=0.1 --smooth-cmps=3",
    "image": f"{LINES} {SCAN} {SVD} --v0=2000.5 --method=semblance|svd|bds --every=3 "
    "--highest=60.5 --earliest=0.3 --aperture=900.5 --offset-classes=9 --realisations",
    "compare": f"{OUTPUT} {STEPS.removesuffix('--picks=f')} --first=svd --second=f --truth=f "
    "--first-keep=50.5 --second-keep=50.5 --first-offset=900.5 --second-offset=900.5 --stacked "
    "--seed=1 --vmin=1500.5 --vmax=3000.5 --dv=12.5 --every=3",
    "phase": f"{OUTPUT} --phase-out=f --confidence-out=f --trace-by-trace --smooth-seconds=0.5 "
    "--method=one-system|two-system|windowed|constant --smooth-cmps=2.5 --rotate=-7.5 "
    "--reverse-polarity --estimate-out=f --differences=first|second --smooth-ratio=2.5 "
    "--apply-untrusted",
    "schedule": f"{OUTPUT} --shots=3 --grouping=neighbouring|random|continuous --dither=0.5 "
    "--seed=1 --amplitude-spread=30.5 --polarity=same|alternating|random",
    "blend": f"{OUTPUT} --schedule=f",
    "deblend": f"{OUTPUT} --schedule=f --method=pseudo|median|direct|sparse --velocity=1400.5 "
    "--length=1.5 --iterations=9 --traces=9 --truth=f --sort=receiver|cmp --norm=l1|l2|squared "
    "--vector-length=1.5 --dip-step=0.001 --point-spread=f --cdp=3",
    "crs": f"{LINES} {SCAN} --v0=1500.5 --aperture=90.5 --leeway=7.5 --steepest=40.5 "
    "--smoothing=3 --slower=7.5",
    "tomo": f"{OUTPUT} {PICK_UNITS} --v0=1500.5 --gradient=0.5 "
    "--start=linear|power|exponential|dix|well --wells=f "
    "--exponent=0.5 --picks=f --epsilon=0.1|f --delta=-0.1|f --zmax=900.5 --dz=2.5 --knot-x=90.5 "
    "--knot-z=90.5 --smoothing=0.5 --iterations=9 --threshold=0.5 --every=3 --widening=2.5 "
    "--fit=curvature|all --position-error=2.5 --time-error=0.002 --slope-error=0.5 "
    "--curvature-error=0.5",
    "gathers": f"{OUTPUT} --model=f --cdp=3 --picks=f --method=semblance|svd|bds|ab --span=7.5 "
    "--offset-classes=9 --aperture=900.5 --isotropic",
    "depth": f"{OUTPUT} --model=f --isotropic --aperture=900.5",
}
INFO = (
    "traces samples dt t0 cdps cdp_min cdp_max cdp_spacing max_fold offset_min offset_max "
    "amplitude_min amplitude_max warnings"
)
NAMES = {
    "InputError", "blend_shots", "build_depth_model", "correct_phase", "crs_stack", "deblend_shots",
    "demo_line", "file_info", "find_statics", "find_velocities", "migrate_line", "migrate_to_depth",
    "open_survey", "pick_velocities", "prepare_traces", "read_picks", "schedule_shots",
    "stack_line", "survey_from_arrays", "velocity_spectrum", "assign_geometry", "track_horizon",
    "compare_velocities", "point_spread", "depth_gathers",
}  # fmt: skip


def test_sps_takes_three_files():
    COMMANDS["geometry"](parser := ArgumentParser())
    assert len(parser.parse_args(["shots", "-o", "o", "--sps", "s", "r", "x"]).sps) == 3


def moveout_runs(*words):
    assert run([str(word) for word in words], pytest.fail) == 0


def samples_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


@pytest.mark.parametrize("command", FLAGS)
def test_every_released_flag_takes_its_values(command):
    parser = ArgumentParser(allow_abbrev=False)
    (COMMANDS[command] if command else window)(parser)
    needed = ["file"] * (command != "demo") + ["-o", "o"] * ("-o=" in FLAGS[command])
    needed += ["--schedule", "s"] * ("--schedule=" in FLAGS[command])
    plain = parser.parse_args(needed)
    for entry in f"{FLAGS[command]} {READING * (command != 'demo')}".split():
        flag, _, values = entry.partition("=")
        given = [[flag, value] for value in values.split("|")] if values else [[flag]]
        parsed = [parser.parse_args([*needed, *words]) for words in given]
        assert parsed.count(plain) < len(parsed), flag


def test_every_command_is_pinned():
    assert set(COMMANDS) == set(FLAGS) - {""}


def test_the_columns_of_every_table(line_file, tmp_path, capsys):
    picks, schedule, spectrum = (tmp_path / name for name in ("p.csv", "s.csv", "s.npz"))
    moveout_runs("pick", line_file, "--cdp", 106, "-o", picks)
    moveout_runs("convert", picks, "--output-units", "ft", "-o", tmp_path / "ft.csv")
    moveout_runs("convert", picks, "--format", "text", "-o", tmp_path / "p.txt")
    moveout_runs("schedule", line_file, "-o", schedule)
    moveout_runs("spectrum", line_file, "-o", spectrum)
    headers = {path.name: path.read_text().split("\n")[0] for path in tmp_path.glob("*.[ct]??")}
    assert headers.pop("p.txt").split() == ["cdp", "time_s", "velocity_mps"]
    assert headers == {
        "p.csv": "cdp,time_s,velocity_mps,sigma_mps,eta,automatic",
        "ft.csv": "cdp,time_s,velocity_ftps,sigma_ftps,eta,automatic",
        "s.csv": "record,shot,source_x_m,delay_s",
    }
    assert sorted(np.load(spectrum)) == ["coherence", "time", "velocity"]
    moveout_runs("info", line_file, "--json")
    assert re.findall(r'^  "(\w+)"', capsys.readouterr().out, re.M) == INFO.split()


def test_the_files_of_an_image(line_file, tmp_path):
    moveout_runs(
        "image", line_file, "--vmin", 1400, "--vmax", 2800, "--dv", 100, "-o", tmp_path / "i"
    )
    maps = [f"{kind}_{way}.sgy" for kind in ("width", "sigma") for way in "vtx"]
    expected = {"image.sgy", "velocity.sgy", "mask.sgy", "picks.csv", *maps}
    assert {path.name for path in (tmp_path / "i").iterdir()} == expected
    assert (
        (tmp_path / "i/picks.csv").read_text().startswith("cdp,time_s,velocity_mps,sigma_mps,eta,")
    )


def test_the_public_names_are_these_and_no_others():
    assert set(moveout.__all__) == NAMES
    assert all(inspect.getdoc(getattr(moveout, name)) for name in NAMES)


def test_the_first_python_interface(line_file):
    survey = moveout.open_survey(path=line_file, units="m", dt=0.004, inline=None, crossline=None)
    assert survey.cdps.tolist() == list(range(101, 112))
    keywords = {"vmin": 1500, "vmax": 2500, "dv": 10, "window": 0.044, "stretch_mute": 50.0}
    keywords |= {"supergather": 1, "bandpass": (5, 80), "agc": None}
    spectrum = moveout.velocity_spectrum(survey=survey, cdp=106, method="bds", **keywords)
    time, velocity, coherence = spectrum
    assert (spectrum.time, spectrum.velocity, spectrum[2]) == (time, velocity, coherence)
    assert velocity[coherence[abs(time - 0.8).argmin()].argmax()] == pytest.approx(2000, abs=10)
    assert (pickle.loads(pickle.dumps(spectrum)).coherence == coherence).all()
    assert list(spectrum._asdict()) == ["time", "velocity", "coherence"]
    with pytest.raises(moveout.InputError) as refusal:
        moveout.velocity_spectrum(survey, 7)
    error = refusal.value
    assert isinstance(error, ValueError)
    assert (error.cause, error.path) == ("There is no CDP 7.", line_file)
    assert "101" in error.remedy


@pytest.fixture
def released(tmp_path):
    """`crs`, then `tomo --epsilon 0.1 --delta 0.05 --dz 16`, then `depth`, as 1c17627 ran them."""
    zipfile.ZipFile(Path(__file__).parent / "fixtures/folders_1c17627.zip").extractall(tmp_path)
    return tmp_path


def test_a_released_crs_folder_gives_the_model_that_it_gave(released):
    new, old = released / "new", released / "model"
    moveout_runs("tomo", released / "crs", "--epsilon", 0.1, "--delta", 0.05, "--dz", 16, "-o", new)
    assert {path.name for path in old.iterdir()} < {path.name for path in new.iterdir()}
    assert samples_of(new / "velocity.sgy") == pytest.approx(samples_of(old / "velocity.sgy"), 1e-4)
    columns = "cdp,time_s,p_spm,m_nip_spm2,coherence,x_m,z_m,dip_deg,residual_percent,ray\n"
    assert (new / "points.csv").read_text().startswith(columns)


def test_a_released_model_folder_gives_the_image_that_it_gave(released):
    shutil.copy(released / "crs/stack.sgy", released / "model")
    moveout_runs("depth", released / "model/stack.sgy", "-o", released / "new.sgy")
    old = samples_of(released / "depth.sgy")
    assert samples_of(released / "new.sgy") == pytest.approx(old, abs=1e-4 * float(old.max()))
