"""Real processes: local ones, and those of a Dask cluster on the loopback interface."""

import os
import signal
import socket
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from wallfmu import Exposure, InputError, Loads, WallfmuError, load_wall
from wallfmu.studies.sweeps.jobs import Job
from wallfmu.studies.sweeps.sweep import read_sweep, sweep
from wallfmu.studies.sweeps.workers import run_locally, run_on_cluster

pytestmark = pytest.mark.filterwarnings("ignore::wallfmu.InputWarning")

VARY = {"azimuth": [0, 180], "thickness_3": [0.03, 0.06, -1]}


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def assert_one_death_costs_one_variant(run):
    class Deadly:
        @property
        def options(self):
            os._exit(1)

    good = Job(load_wall("insulated_brick"), Loads([0, 7200], {"T_ext": 270}), {})
    rows = dict(run(enumerate([good, Deadly(), good, good, good, good])))
    assert "died" in rows.pop(1)["error"]
    assert sorted(rows) == [0, 2, 3, 4, 5] and all("level" in row for row in rows.values())


def test_a_script_needs_no_main_guard(site, ran):
    Path("script.py").write_text(
        "from wallfmu.studies.sweeps.sweep import sweep\n"
        "print('started')\n"
        f"sweep('insulated_brick', 'site.epw', {VARY}, output='table.csv')\n"
    )
    result = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True)
    assert result.stdout == "started\n" and "variants" in result.stderr
    pd.testing.assert_frame_equal(read_sweep("table.csv"), sweep("insulated_brick", site, VARY), check_exact=True)


@pytest.mark.slow
def test_a_local_process_that_dies_costs_one_variant():
    assert_one_death_costs_one_variant(lambda jobs: run_locally(jobs, 2))


@pytest.mark.slow
def test_a_sweep_that_is_cut_short_waits_for_a_thread_that_is_slow_to_end(monkeypatch):
    run = threading.Thread.run
    monkeypatch.setattr(threading.Thread, "run", lambda self: (run(self), time.sleep(0.1 if self.daemon else 0)))
    job = Job(load_wall("insulated_brick"), Loads([0, 7200], {"T_ext": 270}), {})
    before = set(threading.enumerate())
    outcomes = run_locally(enumerate([job] * 20), 2)
    assert "level" in next(outcomes)[1]
    outcomes.close()
    assert set(threading.enumerate()) <= before


@pytest.mark.slow
def test_ctrl_c_ends_a_sweep_that_holds_the_locks_of_its_futures(site):
    Path("script.py").write_text(
        "import signal, wallfmu\n"
        "from concurrent.futures._base import _AcquireFutures as Locks\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "take = Locks.__enter__\n"
        "Locks.__enter__ = lambda self: (take(self), signal.raise_signal(signal.SIGINT))\n"
        "try:\n"
        f"    wallfmu.sweep('insulated_brick', 'site.epw', {VARY})\n"
        "except KeyboardInterrupt:\n"
        "    print('interrupted', signal.getsignal(signal.SIGINT) is signal.default_int_handler)\n"
    )
    result = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, check=True, timeout=60)
    assert result.stdout == "interrupted True\n"


@pytest.mark.slow
def test_a_sweep_runs_outside_the_main_thread(site):
    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(sweep, "insulated_brick", site, VARY).result()["level"].count() == 4


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="uses POSIX signals")
@pytest.mark.parametrize("how", ["Ctrl-C", "kill"])
def test_the_command_resumes_and_leaves_no_process_behind(site, how):
    psutil = pytest.importorskip("psutil")
    command = [sys.executable, "-m", "wallfmu", "sweep", "insulated_brick", "--weather", site, "-o", "table.csv"]
    command += ["--azimuth", "S", "--vary", "thickness_3=20..200mm:30", "--step", "20", "--workers", "2"]
    journal = Path("table.csv.unfinished")
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background shell ignores it
    ) as process:
        wait_for(lambda: journal.exists() and journal.read_text().count("\n") > 3)
        workers = psutil.Process(process.pid).children()
        if how == "kill":
            process.kill()
        else:
            os.killpg(process.pid, signal.SIGINT)  # as a terminal does
        messages = process.communicate(timeout=60)[1]  # ends only when the workers have closed the pipe too
    assert len(workers) >= 2 and not Path("table.csv").exists()
    if how == "Ctrl-C":
        assert process.returncode == 130 and "same command again" in messages
        assert "Traceback" not in messages and "leaked" not in messages
    done = journal.read_text().count("\n") - 1
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert f"30 verdicts, {done} of them from an earlier run" in result.stdout
    assert read_sweep("table.csv")["variant"].tolist() == list(range(1, 31)) and not journal.exists()


@pytest.fixture
def client(tmp_path_factory):
    distributed = pytest.importorskip("distributed")
    with (
        distributed.LocalCluster(
            host="127.0.0.1",
            n_workers=2,
            threads_per_worker=1,
            dashboard_address="127.0.0.1:0",
            scheduler_kwargs={"dashboard": False},
            local_directory=str(tmp_path_factory.mktemp("dask")),
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        yield client


@pytest.mark.slow
def test_a_cluster_gives_the_same_table_without_seeing_our_files(client, site, ran):
    Path("room.csv").write_text("time,T_int,RH_int\n" + "".join(f"{3600 * h},294,0.6\n" for h in range(73)))
    assert not any(client.run(os.path.exists, site).values())
    here = sweep("insulated_brick", site, VARY, indoor="room.csv")
    for cluster in (client.scheduler.address, client):
        table = sweep("insulated_brick", site, VARY, indoor="room.csv", cluster=cluster)
        pd.testing.assert_frame_equal(table, here, check_exact=True)
    assert len(ran) == 4 and client.status == "running"
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) == 8


@pytest.mark.slow
def test_a_cluster_worker_that_dies_costs_one_variant(client):
    assert_one_death_costs_one_variant(lambda jobs: run_on_cluster(jobs, client))


@pytest.mark.slow
def test_a_variant_that_dask_blames_for_another_gets_a_second_run(client):
    import distributed

    good = Job(load_wall("insulated_brick"), Loads([0, 7200], {"T_ext": 270}), {})
    submit, submitted = client.submit, []

    def killed():
        raise distributed.KilledWorker("task", SimpleNamespace(address="nowhere"), 3)

    def blame_the_first(function, job, **options):
        submitted.append(job)
        return submit(killed) if len(submitted) == 1 else submit(function, job, **options)

    client.submit = blame_the_first
    rows = dict(run_on_cluster(enumerate([good, good]), client))
    assert len(submitted) == 3 and "level" in rows[0] and "level" in rows[1]


@pytest.mark.slow
def test_a_cluster_with_another_version_is_refused(client, site):
    def upgrade():
        from wallfmu import version

        version.version = lambda _: "99"
        version.installed_version.cache_clear()

    client.run(upgrade)
    with pytest.raises(WallfmuError, match="cluster has wallfmu 99"):
        sweep("insulated_brick", site, VARY, cluster=client)


@pytest.mark.slow
def test_a_cluster_that_goes_away_stops_the_sweep_and_fails_no_variant(client, site, monkeypatch):
    from wallfmu.studies.sweeps.journal import Journal

    add, vary = Journal.add, {"azimuth": [180], "thickness_3": "20..200 mm:40"}

    def add_then_close(self, key, row):
        add(self, key, row)
        if len(self.rows) == 1:
            client.cluster.close()

    with monkeypatch.context() as patch, pytest.raises(WallfmuError, match="cluster was lost"):
        patch.setattr(Journal, "add", add_then_close)
        sweep("insulated_brick", site, vary, cluster=client.scheduler.address, output="table.csv")
    table = sweep("insulated_brick", site, vary, output="table.csv")
    assert table.attrs["resumed"] >= 1 and table["level"].count() == 40


@pytest.mark.slow
def test_an_address_without_a_scheduler_is_named(site):
    dask = pytest.importorskip("dask")
    pytest.importorskip("distributed")
    with socket.socket() as ours, dask.config.set({"distributed.comm.timeouts.connect": "1s"}):
        ours.bind(("127.0.0.1", 0))  # taken, but not listening
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            sweep("insulated_brick", site, {"tilt": [90]}, exposure=Exposure(0), cluster=address)
