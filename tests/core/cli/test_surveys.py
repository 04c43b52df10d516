"""Many lines in one command, here and on a Dask cluster of two worker processes on loopback."""

import asyncio
import os
import socket
import subprocess
import sys
import threading
import time
from dataclasses import replace

import numpy as np
import pytest
from distributed import Client, LocalCluster

from moveout.data import Axis
from moveout.runtime import cluster, map_pieces
from moveout.synthetic.field import FieldLine
from moveout.workflows import opening
from support import gathers
from support.earths import LENS
from support.field import write


@pytest.fixture
def lines(tmp_path):
    spans = {"north": range(101, 106), "south": range(107, 112)}
    return [gathers.write_traces(tmp_path / f"{n}.sgy", *gathers.line(c)) for n, c in spans.items()]


def test_each_line_gets_what_it_would_alone(cli, lines, tmp_path):
    picks, alone = tmp_path / "picks", tmp_path / "alone.csv"
    assert cli("pick", *lines, "--every", 2, "-o", picks)[0] == 0
    assert cli("stack", *lines, "--picks", picks, "-o", tmp_path / "{line}_stack.sgy")[0] == 0
    assert cli("pick", lines[1], "--every", 2, "-o", alone)[0] == 0
    assert cli("stack", lines[1], "--picks", alone, "-o", tmp_path / "alone.sgy")[0] == 0
    assert (picks / "south.csv").read_bytes() == alone.read_bytes()
    assert (tmp_path / "south_stack.sgy").read_bytes() == (tmp_path / "alone.sgy").read_bytes()
    assert (picks / "north.csv").read_text().splitlines()[1].startswith("101,")


def test_only_finished_lines_are_skipped(cli, lines, tmp_path):
    def skipped(*options):
        status, _, notes = cli("pick", *lines, "-o", tmp_path / "out", *options)
        assert status == 0
        return [line.stem for line in lines if f"{line} is already finished" in notes]

    assert skipped() == []
    assert skipped() == ["north", "south"]
    (tmp_path / "out/north.csv").write_text("cut short")
    assert skipped() == ["south"]
    os.utime(lines[1], (0, 0))
    assert skipped() == ["north"]
    assert skipped("--force") == []
    assert skipped("--agc", "off") == []
    assert skipped("--agc", "off") == ["north", "south"]


def test_a_bad_line_does_not_stop_the_others(cli, lines, tmp_path):
    lines[0].write_text("not seismic")
    status, _, notes = cli("pick", *lines, "-o", tmp_path / "out")
    assert status == 2
    assert "1 of 2 lines failed: north.sgy" in notes
    assert [path.name for path in (tmp_path / "out").glob("*.csv")] == ["south.csv"]


def test_outputs_never_land_on_each_other_or_on_a_line(cli, lines, tmp_path):
    before = lines[1].read_bytes()
    assert "names one file" in cli("pick", *lines, "-o", tmp_path / "picks.csv")[2]
    assert "Two lines are called" in cli("pick", lines[0], lines[0], "-o", tmp_path / "out")[2]
    assert "in use as an input" in cli("stack", *lines, "-o", tmp_path)[2]
    assert lines[1].read_bytes() == before


@pytest.fixture(scope="module")
def client():
    local = LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None)
    command = [sys.executable, "-m", "distributed.cli.dask_worker", local.scheduler_address]
    options = ["--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"]
    workers = [subprocess.Popen([*command, *options], stderr=subprocess.DEVNULL) for _ in range(2)]
    try:
        with local, Client(local, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            client.processes = workers
            yield client
    finally:
        for worker in workers:
            worker.kill()
            worker.wait()


@pytest.fixture(scope="module")
def long_line(tmp_path_factory):
    cdp, offset = (each.ravel() for each in np.mgrid[1:97, 100:801:100])
    path = tmp_path_factory.mktemp("long") / "long.sgy"
    return LENS.write(path, cdp, offset, 20.0, Axis(0, 0.004, 226), 0.1)


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def state(path):
    files = sorted(path.iterdir()) if path.is_dir() else [path]
    assert files
    return [file.read_bytes() for file in files if file.suffix != ".pdf"]  # That is dated.


@pytest.mark.parametrize(
    "command",
    [
        ("pick", "--every", 2),
        ("velocity",),
        ("stack",),
        ("image", "--dv", 100, "--aperture", 200),
        ("crs",),
    ],
    ids=lambda command: command[0],
)
def test_a_cluster_gives_the_local_result(cli, client, long_line, tmp_path, monkeypatch, command):
    monkeypatch.chdir(long_line.parent)  # The workers are elsewhere.
    before, words = tasks_done(client), (command[0], long_line.name, *command[1:], "-o")
    assert cli(*words, tmp_path / "here")[0] == 0
    assert tasks_done(client) == before
    assert cli(*words, tmp_path / "there", "--scheduler", client.scheduler.address)[0] == 0
    assert sum(tasks_done(client).values()) > sum(before.values())
    assert state(tmp_path / "there") == state(tmp_path / "here")


def test_workers_run_the_steps(cli, client, tmp_path):
    line = FieldLine(35, shots=20, channels=32, time=Axis(0, 0.004, 301), statics=0.006, hills=20)
    path, before = write(replace(line, ground_roll=4), tmp_path / "a.sgy"), tasks_done(client)
    words = "stack", path, "--fk", "600,900", "--decon", "--datum", 210, "-o"
    assert "Residual statics of" in cli(*words, tmp_path / "here")[2]
    assert cli(*words, tmp_path / "there", "--scheduler", client.scheduler.address)[0] == 0
    assert sum(tasks_done(client).values()) > sum(before.values())
    assert state(tmp_path / "there") == state(tmp_path / "here")


def test_a_download_may_outlast_the_polling(client, monkeypatch):
    gather = Client._gather

    async def slowly(*arguments, **keywords):
        await asyncio.sleep(0.3)
        return await gather(*arguments, **keywords)

    monkeypatch.setattr(Client, "_gather", slowly)
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.05)
    with opening.on_cluster(client.scheduler.address):
        assert map_pieces(abs, [-1, -2]) == [1, 2]


def test_a_workers_refusal_reaches_the_user(cli, client, long_line, tmp_path, monkeypatch):
    monkeypatch.setattr(opening, "fingerprint", lambda *_: "another file")
    address = client.scheduler.address
    status, _, notes = cli("pick", long_line, "-o", tmp_path / "p.csv", "--scheduler", address)
    assert status == 2
    assert "A worker does not find this file" in notes


def test_a_run_survives_the_killing_of_a_busy_worker(cli, client, long_line, tmp_path):
    victim, killed = client.processes[0], []
    (address,) = (at for at, pid in client.run(os.getpid).items() if pid == victim.pid)
    start, over = tasks_done(client)[address], threading.Event()

    def kill_when_busy():
        while not over.is_set():
            if client.processing()[address] and tasks_done(client)[address] > start + 2:
                victim.kill()
                return killed.append(True)
            time.sleep(0.005)
        return None

    (killer := threading.Thread(target=kill_when_busy)).start()
    status = cli(
        "crs", long_line, "-o", tmp_path / "there", "--scheduler", client.scheduler.address
    )[0]
    over.set()
    killer.join()
    assert (status, killed) == (0, [True])
    assert cli("crs", long_line, "-o", tmp_path / "here")[0] == 0
    assert state(tmp_path / "there") == state(tmp_path / "here")


def test_no_scheduler_and_no_workers_are_plain_errors(cli, lines, tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    monkeypatch.setattr(cluster, "WORKER_SECONDS", 0)
    words = "pick", *lines, "-o", tmp_path / "out", "--scheduler"
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        status, _, notes = cli(*words, f"tcp://127.0.0.1:{closed.getsockname()[1]}")
    assert (status, notes.count("\n")) == (2, 1)
    assert "No Dask scheduler answers" in notes
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty:
        assert "has no workers" in cli(*words, empty.scheduler_address)[2].splitlines()[-1]
