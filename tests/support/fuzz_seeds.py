"""For each reader: valid files to start from, where their fields lie, and how it is used."""

import struct
from collections.abc import Callable
from dataclasses import astuple, dataclass

import numpy as np

import moveout
from moveout.data import PickSet
from moveout.errors import InputError
from moveout.io.las import is_las, read_sonic
from moveout.io.picks import WRITTEN_FORMATS
from moveout.io.picks.listing import PickExport
from moveout.io.picks.writing import write_picks
from moveout.io.seismic import seg2, segd
from moveout.io.tables.horizons import read_horizons
from moveout.io.tables.kinds import table_kind
from moveout.io.tables.schedule import read_schedule
from moveout.io.tables.sps import read_points, read_relations
from moveout.io.tables.statics import read_statics
from moveout.io.tables.stations import read_stations
from moveout.io.tables.thomsen import read_thomsen
from moveout.io.tables.wells import read_well_table
from moveout.settings import LengthUnit
from support import records, sps
from support.gathers import function, patched, write_traces


@dataclass(frozen=True)
class Seed:
    """A binary one has `fields`: each is its (start, size) in every header that holds it."""

    content: bytes
    fields: tuple = ()
    order: str = ">"


@dataclass(frozen=True)
class Reader:
    """`seeds` takes a scratch path. Each of `uses` takes a file, and may raise only InputError."""

    seeds: Callable
    uses: tuple
    suffix: str = ".txt"


_TRACES, _LENGTH = 12, 24
_SAMPLES = np.random.default_rng(0).standard_normal((_TRACES, _LENGTH)).astype(np.float32)
_CDP, _OFFSET = np.repeat([101, 102, 103], 4), np.tile([50, 100, 150, 200], 3)
_ENDS = {"sx": 25 * _CDP - _OFFSET // 2, "gx": 25 * _CDP + _OFFSET // 2}
_HEADERS = [
    {"cdp": _CDP, "offset": _OFFSET, "gelev": 100 + _CDP, "selev": 200, "scalel": -10, **_ENDS},
    {"fldr": _CDP, "sx": 50 * _CDP, "gx": 50 * _CDP + _OFFSET, "sy": 7, "gy": 7, "scalco": 1},
    {"cdp": _CDP, "sy": 180_000, "gy": 180_000, "counit": 2, "scalco": -10, **_ENDS},
    {"cdp": _CDP, "offset": _OFFSET, "iline": 8, "xline": _CDP, "delrt": 8, "sstat": 4, "trid": 1},
]
# From byte 0, as (start, size).
_TRACE_FIELDS = [
    *((at, 4) for at in (*range(0, 28, 4), *range(36, 68, 4), *range(72, 88, 4))),
    *((at, 4) for at in (*range(180, 200, 4), 240, 244)),
    *((at, 2) for at in (28, 34, 68, 70, 88, *range(94, 118, 2), 114, 116, 168, 200, 214)),
]
_FILE_FIELDS = [
    *((at, 2) for at in (3212, 3214, 3216, 3220, 3224, 3228, 3254, 3500, 3502, 3504, 3506)),
    *((3500, 1), (3268, 4), (3272, 8), (3296, 4), (3506, 4), (3512, 8), (3520, 8), (3528, 4)),
]


def _trace_seed(path, su, order, lengths):
    sizes = 240 + 4 * np.asarray(lengths)
    starts = (0 if su else 3600) + np.cumsum(sizes) - sizes
    fields = [[(int(start) + at, size) for start in starts] for at, size in _TRACE_FIELDS]
    return Seed(path.read_bytes(), (*fields, *([each] for each in _FILE_FIELDS * (not su))), order)


def _trace_seeds(path, su):
    even, uneven = np.full(_TRACES, _LENGTH), _LENGTH - np.arange(_TRACES) % 3
    for headers, order, lengths in zip(_HEADERS, "><><", [even] * 3 + [uneven], strict=True):
        write_traces(path, _SAMPLES, headers, su=su, order=order, lengths=lengths)
        yield _trace_seed(path, su, order, lengths)
    if not su:
        write_traces(path, _SAMPLES, _HEADERS[0])
        yield _trace_seed(patched(path, 3501, ">H", 0x0200), su, ">", even)
        yield _trace_seed(patched(path, 3225, ">H", 1), su, ">", even)


def _section_seeds(path, values):
    samples = np.tile(np.linspace(*values, _LENGTH, dtype=np.float32), (3, 1))
    for title in ("RMS velocity in m/s", "Interval velocity in m/s against depth in m"):
        content = write_traces(path, samples, {"cdp": [101, 102, 103]}, dt=20_000).read_bytes()
        path.write_bytes(f"C 1 {title}".ljust(3200).encode("cp037") + content[3200:])
        yield _trace_seed(path, False, ">", [_LENGTH] * 3)


def _seg2_seeds(path):
    for order, code, unit in zip("<><<>", range(1, 6), ["METERS", "FEET"] * 3, strict=False):
        strings = [
            {
                "CHANNEL_NUMBER": n + 1,
                "DELAY": -0.002,
                "DESCALING_FACTOR": 0.0016,
                "RECEIVER_LOCATION": f"{2.0 * n + 2} 0.0 10.5" if code % 2 else 2.0 * n + 2,
                "RECEIVER_STATION_NUMBER": n + 1,
                "SHOT_SEQUENCE_NUMBER": 7,
                "SOURCE_LOCATION": "0.0 0.0 10.0" if code % 2 else 0.0,
                "STACK": 3,
            }
            for n in range(4)
        ]
        records.write_seg2(path, 100 * _SAMPLES[:4], 0.001, {"UNITS": unit}, strings, order, code)
        starts = struct.unpack_from(f"{order}4I", content := path.read_bytes(), 32)
        head = [(2, 2), (4, 2), (6, 2), (8, 1), (9, 1), (11, 1), (32, 4), (44, 4), (48, 2)]
        own = [(0, 2), (2, 2), (4, 4), (8, 4), (12, 1), (32, 2)]
        fields = [[(start + at, size) for start in starts] for at, size in own]
        yield Seed(content, (*([each] for each in head), *fields), order)


def _segd_seeds(_path):
    for code, size, revision in [
        (8058, 4, (2, 1)),
        (8015, 2.5, (0, 0)),
        (8036, 3, (1, 0)),
        (8048, 4, (2, 0)),
        (8024, 2, (2, 1)),
    ]:
        samples = 50 * _SAMPLES[:4] if code == 8036 else _SAMPLES[:4] / 8
        content = records.segd_record(samples, 0.002, code=code, revision=revision, external=1)
        header = 20 if revision == (0, 0) else 52
        starts = [len(content) - n * int(header + size * _LENGTH) for n in range(4, 0, -1)]
        fields = [[(at, width)] for at in range(starts[0] - 32) for width in (1, 2, 3)]
        fields += [[(s + at, w) for s in starts] for at in range(header) for w in (1, 3)]
        yield Seed(content * (2 if code == 8048 else 1), tuple(fields))


def _texts(*texts):
    return [Seed(text.encode()) for text in texts]


def _pick_seeds(path):
    picks = PickSet({75: function((0.5, 1500), (1.2, 2300)), 300: function((0.4, 1480))})
    for name in WRITTEN_FORMATS:
        write_picks(path, PickExport(picks, LengthUnit.METRES), name, [])
        yield Seed(path.read_bytes())
    yield from _texts(
        "ZKEYNAME=VEL\nCDP= 300\n TIME= 100 VEL=1480\nCDP=75\nVEL=1500, TIME=500\n",
        "VFUNC 8 75\n500 1500 1200 2300\nVFUNC 8 300\n400 1480\n",
        "SPNT         75\nVELF         75       500 1500\nVELF                 1200 2300\n",
        "# Line 4\n75 500 1500\n75 1200 2300\n300 400 1480\n",
        "Interval velocities\ncdp;depth (ft);vint (ft/s)\n1;500,5;5000\n1;900;6000\n2;700;5500\n",
        "line,cdp,one-way time (ms),vavg,eta\nA,1,300,1500,0.1\nA,1,600,1800,0\nA,2,400,1600,0\n",
        "# Column 1: CDP\n# Column 2: time (s)\n# Column 3: velocity\n1 0.5 1500\n1 0.9 1900\n",
        "75 500 1500 1200 2300\n300 400 1480 900 2000\n",
    )


def _sps_seeds(_path):
    for revision, line in (("0", "LW-12"), ("2.1", 12)):
        head = [sps.version(revision), sps.header("201", "Factor to metre", "0.3048")]
        cards = [
            [sps.point(revision, kind, line, 101 + n, 1000 + 25 * n, 2000, 30, 2) for n in range(3)]
            for kind in "SR"
        ]
        cards += [[sps.relation(revision, n, line, 101, (1, 3), line, (101, 103)) for n in (1, 2)]]
        for some in [*cards, [card for each in cards for card in each]]:
            yield from _texts("\n".join([*head, *some]))


def _finite(*values):
    numbers = [value for value in values if value is not None]
    assert np.isfinite(np.array(numbers, float)).all(), numbers


def _use_survey(path):
    survey = moveout.open_survey(path)
    _finite(survey.time.start, survey.time.step, survey.cdp_spacing, *survey.index.offsets)
    for cdp in survey.cdps[:20]:
        gather = survey.gather(int(cdp))
        assert gather.samples.shape == (len(gather.offsets), survey.time.size)


def _records(module):
    """Its reader alone, since a record with no geometry is not opened as a line."""

    def use(path):
        if (found := module.read_records(path, path.read_bytes()[:4096])) is None:
            return False
        assert found.dt is None or 0 < found.dt < np.inf
        assert all(len(c) == found.count and not np.isinf(c).any() for c in found.columns.values())
        assert found.read(np.arange(found.count)).shape == (found.count, found.samples)
        return True

    return use


def _use_picks(path):
    picks = moveout.read_picks(path).pick_set
    for cdp in picks.cdps:
        _finite(*picks[cdp].times, *picks[cdp].velocities)


def _use_statics(path):
    found = read_statics(path)
    _finite(found.replacement_velocity, *(value for row in found.table.rows for value in row))


def _use_schedule(path):
    _finite(*(value for row in read_schedule(path).rows for value in row))


def _use_thomsen(path):
    found, _ = read_thomsen(path, "epsilon", np.arange(101, 104))
    _finite(*(value for part in astuple(found)[:3] for value in np.ravel(part)))


def _points(read, sources):
    def use(path):
        stations = read(path, sources).stations
        assert stations
        _finite(*(value for each in stations for value in astuple(each)))

    return use


def _use_relations(path):
    _finite(*(value for each in read_relations(path).relations for value in astuple(each)))


def _use_kind(path):
    try:
        table_kind(path)
    except InputError as error:
        raise AssertionError("table_kind must not raise") from error
    return False  # It has no result to count.


def _check_well(well):
    _finite(well.cdp, well.datum, *(well.place or ()), *np.ravel(well.checkshots + well.sonic))
    _finite(*(value for top in well.tops for value in (top.depth, top.time)))
    assert well.name
    assert well.checkshots or well.tops or well.sonic
    assert (np.diff([(0, 0), *well.checkshots], axis=0) > 0).all()
    assert (np.diff([depth for depth, _ in well.sonic]) > 0).all()


def _use_wells(path):
    for well in read_well_table(path)[0]:
        _check_well(well)


def _use_sonic(path):
    is_las(path)
    _check_well(read_sonic(path)[0])


def _use_horizons(path):
    found = read_horizons(path)
    assert found.horizons
    for horizon in found.horizons:
        _finite(*horizon.times, *(found.datum or ()))
        assert (np.diff(horizon.cdps) > 0).all()


_SEISMIC = _use_survey, moveout.file_info
READERS = {
    "segy": Reader(lambda path: _trace_seeds(path, False), _SEISMIC, ".sgy"),
    "su": Reader(lambda path: _trace_seeds(path, True), _SEISMIC, ".su"),
    "seg2": Reader(_seg2_seeds, (_records(seg2), *_SEISMIC), ".sg2"),
    "segd": Reader(_segd_seeds, (_records(segd), *_SEISMIC), ".segd"),
    "picks": Reader(_pick_seeds, (_use_picks,)),
    "velocity-section": Reader(
        lambda path: _section_seeds(path, (1500, 3000)), (_use_picks,), ".sgy"
    ),
    "statics": Reader(
        lambda _: _texts(
            "kind,x_m,y_m,elevation_s,residual_s,datum_m,replacement_mps\n"
            "source,0,0,0.01,0.002,100,2000\nreceiver,25,0,0.012,-0.001,100,2000\n",
            "Type;X (km);Static (ms);Datum (km)\nS;0,5;12;0,1\nR;0,55;-3,5;0,1\n",
        ),
        (_use_statics,),
    ),
    "schedule": Reader(
        lambda _: _texts(
            "record,shot,source_x_m,delay_s\n1,1,0,0\n1,2,500,0.35\n2,3,25,0\n",
            "FFID\tSP\tX (km)\tDither (ms)\n1\t1\t0\t0\n1\t2\t0.5\t350\n",
            "record,shot,source_x_m,delay_s,amplitude,polarity\n1,1,0,0,0.8,1\n1,2,25,0.3,1.2,-1\n",
            "Rec;Shot;X (m);Delay (s);Amplitude (dB);Pol\n1;1;0;0;-3,5;N\n1;2;25;0,3;0;R\n",
        ),
        (_use_schedule,),
    ),
    "thomsen": Reader(
        lambda path: [
            *_texts("depth_km,epsilon\n0,0\n0.5,0.1\n0.5,0.2\n", "# Well 3\n0 0.05\n900 0.15\n"),
            *_section_seeds(path, (0, 0.2)),
        ],
        (_use_thomsen,),
    ),
    "stations": Reader(
        lambda _: _texts(
            "Units: ft\nPeg;Type;Easting;Northing;RL\n1;S;10,5;20;100\n1;R;12,5;21;\n2;R;15;22;9\n",
            "id,lat,lon,alt (m)\nS-1,50.0001,3.5,10\nG1,50.0002,3.5001,11\nG2,50.0003,3.5002,12\n",
            "File,Line,Station,Index,X,Depth,First geophone\n,,,,km,cm,\n"
            "1.dat,A,1.5,1,0.1,50,1\n2.dat,A,1.5,2,0.2,,2\n",
            "1\t0.00\t0\t0.\n2\t1.92\t0\t0\n3\t3.96\t0\t0\n",
            "S 1 0 0 5 by the gate\nR 1 2 0 5\nR 2 4 0 6\n",
            "Shot,Shot X,Geophone,Geophone X\n1,5 m,1,0 m\n,,2,10 m\n",
        ),
        (_points(read_stations, True), _points(read_stations, False), _use_kind),
    ),
    "sps": Reader(
        _sps_seeds,
        (_points(read_points, True), _points(read_points, False), _use_relations, _use_kind),
    ),
    "wells": Reader(
        lambda _: _texts(
            "well,cdp,time_s,depth_m,top\nA,101,0.5,500,\nA,101,0.8,900,Chalk\nB,7,1.0,1200,\n",
            "Well;X (ft);Y (ft);SRD (m);OWT (ms);TVDSS (m)\nA;10,5;20;50;250;-450\n;;;;500;-1150\n",
            "Formation MD KB\n- ft ft\nChalk 3000 80\nSalt 4500 80\n",
        ),
        (_use_wells,),
    ),
    "las": Reader(
        lambda _: _texts(
            "~V\nVERS. 2.0 :\nWRAP. NO :\n~W\nNULL. -999.25 :\nWELL. A 1 :\nX.M 500000 :\n"
            "Y.M 6000000 :\n~P\nLMF. KB :\nEKB.F 80 :\nEPD.M 20 :\nAPD.M 4 :\nCDP. 12 :\n~C\n"
            "DEPT.M :\nTVDSS.M :\nDT.US/F :\n~A\n100 -76 90\n101 -77 -999.25\n102 -78 85\n",
            "~V\nVERS. 1.2 :\nWRAP. YES :\n~W\nSTRT.F 300 :\nWELL. WELL : B\n~C\nDEPT. :\n"
            "GR.API :\nVP.KM/S :\n~A\n300\n50 2.5\n299\n60 2.4\n",
        ),
        (_use_sonic,),
        ".las",
    ),
    "horizons": Reader(
        lambda _: _texts(
            "cdp,time_s,depth_m,horizon,migrated,datum_m,replacement_mps\n"
            '1,0.5,500,"A, east",1,100,2000\n2,0.51,,"A, east",1,100,2000\n1,0.9,,B,0,100,2000\n',
            '# "Horizon Name" "Line name" "X" "Y" "TraceNr" "Z (ms)"\n'
            '"A" "L 1" 10.0 20.0 1 500.0\n"A" "L 1" 35.0 20.0 2 1e30\n',
            "CMP;TWT (ms)\n1;500,5\n2;-999,25\n3;510\n",
        ),
        (_use_horizons,),
    ),
}
