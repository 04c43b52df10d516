"""A kernel that another process can import."""

from moveout.runtime import kernel
from moveout.runtime.jit import substitute_for


@kernel
def halved(value):
    return value / 2


@substitute_for(halved)
def _not_halved(_value):
    return "substitute"
