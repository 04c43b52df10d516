"""Compiling, SIMD, threads, Dask and caches. Nothing here knows of seismic data."""

from moveout.runtime.jit import kernel, substitute_for
from moveout.runtime.lazy import cached_property, scipy
from moveout.runtime.messages import counted, note, warn
from moveout.runtime.parallel import THREADS, Progress, map_pieces, run_chunks, silent, stage
