"""Spread pieces of work over a Dask cluster, whose workers read the traces for themselves."""

import copyreg
import io
import logging
import pickle
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from importlib.metadata import version
from threading import Thread
from typing import Any

from moveout.errors import InputError
from moveout.runtime import parallel
from moveout.runtime.messages import note
from moveout.runtime.parallel import Progress

Reducers = Mapping[type, Callable[[Any], Any]]

CONNECT_SECONDS, WORKER_SECONDS, POLL_SECONDS = 10, 120, 2
_LOCALLY = "or leave out --scheduler to work on this machine."


@contextmanager
def spreading(address: str, reducers: Reducers) -> Iterator[None]:
    """Meanwhile `map_pieces` runs on the cluster of the scheduler at `address`.

    `reducers` say how objects of some types travel, as in pickle's dispatch table.
    """
    try:
        import distributed
    except ImportError:
        raise InputError(
            "Dask is not installed.", f"Install moveout[cluster] with pip, {_LOCALLY}"
        ) from None
    # Dask would log tracebacks of the failures that get a plain message here.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        cause = f"No Dask scheduler answers at {address}."
        remedy = f"Check that it runs and that the address is as in tcp://host:8786, {_LOCALLY}"
        raise InputError(cause, remedy) from error
    token = parallel.cluster.set(_Cluster(client, address, reducers).spread)
    try:
        yield
    finally:
        parallel.cluster.reset(token)
        with suppress(OSError):
            client.close(timeout=CONNECT_SECONDS)


class ClusterError(InputError):
    """The cluster has failed, and would for any other line too."""


@dataclass(frozen=True)
class _Cluster:
    client: Any
    address: str
    reducers: Reducers

    def spread(
        self, work: Callable[[Any], Any], pieces: Sequence[Any], progress: Progress, batch: int
    ) -> list[Any]:
        """Dask gives the tasks of a worker that dies to another."""
        from distributed import KilledWorker

        packed, results, futures = _packed(work, self.reducers), [], []
        try:
            for first in range(0, len(pieces), batch):
                some = _packed(pieces[first : first + batch], self.reducers)
                task = _RemoteTask(version("moveout"), packed, some)
                futures.append(self.client.submit(pickle.loads, pickle.dumps(task), pure=False))
            for done, future in enumerate(futures, 1):
                results += self._result(future)
                progress(done / len(futures))
        except KilledWorker as error:
            cause = "One piece killed every worker that tried it."
            raise InputError(cause, "Give them more memory, or fewer threads.") from error
        except ImportError as error:
            cause = f"A worker cannot load Moveout ({error})."
            raise ClusterError(cause, "Install it on every worker.") from error
        except (OSError, CancelledError, RuntimeError) as error:
            if self.client.status == "running" and not isinstance(error, CancelledError):
                raise
            cause = f"The scheduler at {self.address} was lost."
            raise ClusterError(cause, "Start it and run again: finished lines are kept.") from error
        finally:
            for future in futures:
                future.release()
        return results

    def _result(self, future: Any) -> Any:
        """Dask's own timeout would cut a slow download short too, so a thread waits without one."""
        fetched, idle_since = Future[Any](), None
        Thread(target=_fetch, args=(future, fetched), daemon=True).start()
        while not wait([fetched], POLL_SECONDS).done:
            if self.client.nthreads():
                idle_since = None
            elif idle_since is None:
                idle_since = time.monotonic()
                note(f"Waiting for a worker to join {self.address}")
            elif time.monotonic() - idle_since > WORKER_SECONDS:
                cause = f"The scheduler at {self.address} has no workers."
                raise ClusterError(cause, f"Start some with 'dask worker', {_LOCALLY}")
        return fetched.result()


def _fetch(remote: Any, local: Future[Any]) -> None:
    try:
        local.set_result(remote.result())
    except BaseException as error:
        local.set_exception(error)


@dataclass(frozen=True)
class _RemoteTask:
    """Unpickling it runs it, so the scheduler sees only bytes and needs no Moveout."""

    release: str
    work: bytes
    pieces: bytes

    def __reduce__(self) -> tuple[Any, ...]:
        return _run, (self.release, self.work, self.pieces)


def _run(release: str, work: bytes, pieces: bytes) -> list[Any]:
    if (own := version("moveout")) != release:
        cause = f"A worker has Moveout {own}, and this is {release}."
        raise ClusterError(cause, "Install the same version everywhere.")
    return list(map(pickle.loads(work), pickle.loads(pieces)))


def _packed(value: object, reducers: Reducers) -> bytes:
    pickler = pickle.Pickler(packed := io.BytesIO(), pickle.HIGHEST_PROTOCOL)
    pickler.dispatch_table = {**copyreg.dispatch_table, **reducers}
    pickler.dump(value)
    return packed.getvalue()
