"""What was written for the last release still runs, and what it wrote still opens."""

import json
import os
import signal

import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import release
from chlamydia_book import record
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.settings import settings_class
from pages import marks, run_cells
from support import contents, invoke, start

pytestmark = pytest.mark.thorough


@pytest.fixture(scope="module")
def released(tmp_path_factory):
    return release.unpack(tmp_path_factory.mktemp("release"))


def needing_data(chapter):
    return pytest.param(
        chapter, marks=pytest.mark.authors_files(*settings_class(chapter).collections)
    )


@pytest.mark.parametrize("chapter", list(map(needing_data, release.CHAPTERS)))
def test_a_released_notebook_runs_on_todays_library(released, chapter):
    notebook = read_notebook(released / "chapters" / f"{chapter}.ipynb")
    shown = [
        o for _, outputs in run_cells(notebook.cells, {"quick": True}, {}) for o in outputs
    ]
    (fields,) = marks(shown, "record")
    then, today = (
        record.read_record(n) for n in (notebook, read_notebook(notebook_path(chapter)))
    )
    assert set(fields["results"]) & set(then.results)
    assert set(then.results) <= set(today.results)
    assert then.parameters.items() <= today.parameters.items()


def test_the_released_primer_runs_on_todays_library(released):
    cells = read_notebook(released / "book" / "primer.ipynb").cells
    shown = [output for _, outputs in run_cells(cells, {}, {}) for output in outputs]
    assert any("image/png" in output.data for output in shown)


def test_a_released_run_is_repeated_into_its_own_folder(released, tmp_path):
    out = tmp_path / "out"
    release.succeed(released, "run", "looker2015", "-p", "coverage", "0.25", "--out", out)
    assert "warnings" not in json.loads((out / "run.json").read_text())
    then = json.loads((out / "results.json").read_text())
    assert invoke("run", "looker2015", "-f", out / "run.json", "--out", out).exit_code == 0
    today = json.loads((out / "results.json").read_text())
    for name in ("transmission_probability", "additional_coverage", "cost_per_qaly"):
        assert today[name] == pytest.approx(then[name], rel=1e-8)
    assert json.loads((out / "run.json").read_text())["warnings"] == []


def test_released_estimates_are_replaced_by_the_same_numbers(released, tmp_path):
    out, file = tmp_path / "out", released / "book" / "_static" / "example-counts.csv"
    release.succeed(released, "estimate", file, "--out", out)
    then = {name: pd.read_csv(out / name) for name in ("estimates.csv", "changes.csv")}
    settings = json.loads((out / "settings.json").read_text())
    assert invoke("estimate", file, "--out", out).exit_code == 0
    for name, table in then.items():
        assert_frame_equal(pd.read_csv(out / name), table, rtol=1e-9)
    assert settings.items() <= json.loads((out / "settings.json").read_text()).items()


def test_a_sweep_that_the_release_left_unfinished_is_finished_and_loses_nothing(
    released, tmp_path
):
    out = tmp_path / "out"
    sweep = ["sweep", "looker2015", "--vary", "coverage=0.168,0.25", "-p", "quick", "true"]
    options = {"env": release.variables(released), "start_new_session": True}
    process = start(*sweep, "--workers", "1", "--out", out, **options)
    assert "done (1 of 2)" in process.stdout.readline()
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    (point,) = (tmp_path / ".out.unfinished").glob("*/")
    files = contents(point)
    assert "kept whole" in invoke(*sweep, "--out", out).output
    assert list(pd.read_csv(out / "sweep.csv")["status"]) == ["ok", "ok"]
    assert contents(out / "earlier" / point.name) == files
