"""The size of each unit in s, m or m/s, by a pattern of the names that headings give it."""

SECONDS = {
    "s|secs?|seconds?": 1.0,
    "ms|msecs?|milliseconds?|timems": 1e-3,
    "[uμ]s|[uμ]secs?|microseconds?|microsecs?|timeus": 1e-6,
}
METRES = {"m|met(re|er)s?|depthm": 1.0, "ft|feet|depthft": 0.3048, "km|depthkm": 1000.0}
_PER_SECOND = r"(/| per )s(ec(ond)?)?"
SPEEDS = {
    f"mps|(m|met(re|er)s){_PER_SECOND}": 1.0,
    f"fps|ftps|f(t|eet)?{_PER_SECOND}": 0.3048,
    f"kmps|km{_PER_SECOND}|m/ms(ec)?": 1000.0,
    f"kft{_PER_SECOND}|ft/ms(ec)?": 304.8,
    f"cm{_PER_SECOND}": 0.01,
}
