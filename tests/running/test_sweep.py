import json
import os
import signal
import subprocess
import sys

import pandas as pd
import pytest

from chlamydia_book.datasets import authors
from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.locations import notebook_path
from chlamydia_book.running import sweep, workers
from chlamydia_book.running.grid import read_grid
from chlamydia_book.running.sweep_plot import plot_sweep
from chlamydia_book.running.values import read_request
from support import invoke, refusal, start, wait_for

# A coverage of 0.03 is in range, but too low to go with the prevalence.
SWEEP = ["sweep", "looker2015", "--vary", "coverage=0.168,0.03,0.25", "-p", "quick", "true"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--vary coverage", "such as seed=1,2,3"),
        ("--vary coverge=0.1,0.2", "Did you mean 'coverage'?"),
        ("--vary coverage=0.2,16.8", "write 0.168"),
        ("--vary coverage=0.2,0.20", "twice"),
        ("--vary seed=1,2 -p seed 3", "given twice"),
        ("--vary coverage=0.02,0.03", "No point can be run"),
    ],
)
def test_a_mistake_exits_2_before_any_work(tmp_path, arguments, message):
    assert message in refusal(
        "sweep", "looker2015", *arguments.split(), "--out", tmp_path / "o"
    )
    assert list(tmp_path.iterdir()) == []


def test_the_grid_has_every_combination():
    points = read_grid(
        read_request("looker2015", None), [], ["seed=1,2", "quick=true,false"]
    )
    found = [(point.settings.seed, point.settings.quick) for point in points]
    assert found == [(1, True), (1, False), (2, True), (2, False)]


def test_a_worker_with_other_code_refuses_the_point():
    assert "another version" in workers.attempt("looker2015", "0", {}, {}).error


def test_a_second_sweep_into_one_folder_is_refused_by_the_lock(tmp_path):
    points = read_grid(read_request("looker2015", None), [], ["seed=2"])
    with (
        sweep._unfinished(tmp_path / "out"),
        pytest.raises(InputError, match="Another sweep"),
    ):
        sweep.sweep(points, tmp_path / "out", print)


def test_a_full_disk_on_a_worker_fails_only_its_point(monkeypatch):
    def fill(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(workers, "execute", fill)
    code = workers.fingerprint("looker2015")
    assert "No space left" in workers.attempt("looker2015", code, {}, {}).error


@pytest.mark.slow
@pytest.mark.filterwarnings("error")  # matplotlib warns when a layout collapses
def test_mappings_can_be_varied_and_plotted(tmp_path):
    varied = (
        "what_if={immunity: 0.5},{immunity: 0.2, assortativity: 0.3, targeting_start: 3}"
    )
    points = read_grid(
        read_request("smid2018", None), [("data", "example")], [varied, "seed=1,2"]
    )
    assert [point.settings.what_if.immunity for point in points] == [0.5, 0.5, 0.2, 0.2]
    table = pd.DataFrame(
        [p.varied | {"folder": "", "a": n, "b": -n} for n, p in enumerate(points)]
    )
    for order in (["what_if", "seed"], ["seed", "what_if"]):
        plot_sweep(table, order, tmp_path / "sweep.png")


@pytest.mark.slow
def test_a_plot_that_fails_does_not_cost_the_table(tmp_path, monkeypatch):
    stored = workers.Outcome(notebook_path("looker2015").read_text(encoding="utf-8"))
    monkeypatch.setattr(workers, "attempt", lambda *_: stored)
    monkeypatch.setattr(sweep, "plot_sweep", lambda *_: 1 / 0)
    assert "could not be drawn" in invoke(*SWEEP, "--out", tmp_path / "out").output
    assert len(pd.read_csv(tmp_path / "out" / "sweep.csv")) == 3


@pytest.fixture(scope="module")
def resumed(tmp_path_factory):
    """A sweep that was killed after its first point, and the output of its resumption."""
    out = tmp_path_factory.mktemp("sweep") / "out"
    process = start(*SWEEP, "--workers", "1", "--out", out, start_new_session=True)
    assert "done (1 of 2)" in process.stdout.readline()
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    assert not out.exists()
    return out, invoke(*SWEEP, "--out", out).output


@pytest.mark.slow
def test_a_killed_sweep_resumes_and_records_its_failed_point(resumed):
    out, output = resumed
    assert "1 of 3 points are finished" in output
    assert "coverage = 0.168" not in output
    table = pd.read_csv(out / "sweep.csv")
    assert list(table["status"]) == ["ok", "failed", "ok"]
    assert "already take" in table["error"][1]
    assert table["cost_per_qaly"][0] == pytest.approx(40034, abs=40)
    run = json.loads((out / table["folder"][2] / "run.json").read_text())
    assert run["parameters"]["coverage"] == 0.25
    assert (out / "sweep.png").exists()
    assert list(out.parent.iterdir()) == [out]


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """The address and processes of a real scheduler and two workers, on loopback."""
    processes = []

    def launch(*arguments):
        home = tmp_path_factory.mktemp("node")
        variables = os.environ | {authors.VARIABLE: str(home), "TMPDIR": str(home)}
        command = [sys.executable, "-m", "dask", *arguments, "--host", "127.0.0.1"]
        command += ["--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        processes.append(subprocess.Popen(command, cwd=home, env=variables))
        return home

    try:
        file = launch("scheduler", "--port", "0", "--scheduler-file", "at.json") / "at.json"
        wait_for(lambda: file.exists() and file.read_text().strip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--nthreads", "1", "--no-nanny")
        yield address, processes
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.fixture
def scheduler(cluster):
    return cluster[0]


@pytest.mark.slow
def test_a_cluster_gives_the_same_table(resumed, scheduler, tmp_path):
    assert (
        invoke(*SWEEP, "--scheduler", scheduler, "--out", tmp_path / "out").exit_code == 0
    )
    assert (tmp_path / "out/sweep.csv").read_text() == (
        resumed[0] / "sweep.csv"
    ).read_text()


@pytest.mark.slow
@pytest.mark.authors_files("england")
def test_the_authors_files_travel_to_workers_that_lack_them(scheduler, tmp_path):
    arguments = [
        "--vary",
        "quick=true",
        "--scheduler",
        scheduler,
        "--out",
        tmp_path / "out",
    ]
    assert invoke("sweep", "surveillance", *arguments).exit_code == 0
    assert list(pd.read_csv(tmp_path / "out" / "sweep.csv")["status"]) == ["ok"]


def test_a_users_file_travels_with_the_point(tmp_path):
    file = tmp_path / "mine.csv"
    file.write_text("my counts")
    request = read_request("lewis2020", None)
    (point,) = read_grid(request, [("data", str(file))], ["seed=2"])
    _, _, parameters, files = workers._pack(point)
    assert files[parameters["data"]] == b"my counts"
    file.write_text("other counts")
    assert read_grid(request, [("data", str(file))], ["seed=2"])[0].key != point.key


@pytest.mark.slow
def test_a_cluster_that_loses_its_last_worker_says_so_and_stops(cluster, monkeypatch):
    """This one comes last, since it leaves the cluster with no workers."""
    address, (_, *nodes) = cluster
    monkeypatch.setattr(workers, "_pack", lambda _: ("looker2015", "other code", {}, {}))
    seeds = f"seed={','.join(map(str, range(50)))}"
    points, said = read_grid(read_request("looker2015", None), [], [seeds]), []
    running = workers.run_on_cluster(points, address, said.append)
    next(running)
    monkeypatch.setattr(workers, "FIRST_WORKER_SECONDS", 1)
    for node in nodes:
        node.kill()
    with pytest.raises(RunFailed, match="has no workers"):
        list(running)
    assert "no workers left" in said[0]
