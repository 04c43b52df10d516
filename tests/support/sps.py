"""SPS files, written field by field in the order and widths that the standard gives."""

VERSIONS = {"0": "SPS001,08OCT1990;", "2.1": "SPS 2.1, JAN2006"}


def header(code, description, value):
    return f"H{code:<3}{description:<28}{value:<48}"


def version(revision):
    return header("00", "SPS format version number", VERSIONS[revision])


def point(revision, kind, line, number, x, y, elevation=None, depth=None, index=1):
    depth, elevation = ("" if each is None else f"{each:.1f}" for each in (depth, elevation))
    place = f"{x:9.1f}{y:10.1f}{elevation:>6}121235959"
    if revision == "0":
        return f"{kind}{line:<16}{number:8g}{index}G1  -4{depth:>4} 10018 0.0{place}"
    return f"{kind}{line:10.2f}{number:10.2f}  {index}G1  -4{depth:>4} 10018   0.0{place}"


def relation(revision, record, line, source, channels, receiver_line, receivers, step=1):
    (first, last), (near, far) = channels, receivers
    if revision == "0":
        shot = f"XTAPE01{record:4}11{line:<16}{source:8g}1"
        return f"{shot}{first:4}{last:4}{step}{receiver_line:<16}{near:8g}{far:8g}2"
    shot = f"XTAPE01{record:8}11{line:10.2f}{source:10.2f}1"
    return f"{shot}{first:5}{last:5}{step}{receiver_line:10.2f}{near:10.2f}{far:10.2f}2"
