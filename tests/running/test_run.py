import json
import signal
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_notebook

from chlamydia_book import record
from chlamydia_book.errors import RunFailed
from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import execute
from chlamydia_book.running.values import read_request
from support import REFERENCE, contents, invoke, start, wait_for

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("run") / "my résultats"
    assert (
        invoke("run", "looker2015", "-p", "coverage", "0.25", "--out", out).exit_code == 0
    )
    return out


def test_prose_results_and_verdicts_follow_the_new_value(out):
    results = json.loads((out / "results.json").read_text())
    page = " ".join((out / "index.html").read_text(encoding="utf-8").split())
    assert results["cost_per_qaly"] != pytest.approx(40034, rel=0.01)
    assert f"£{results['cost_per_qaly']:,.0f} per QALY" in page
    assert "25.0 tests a year" in page
    assert "Changed parameters" in page
    assert set(pd.read_csv(out / "scorecard.csv")["verdict"]) == {"not applicable"}
    assert (out / "figures" / "figure-1-model.png").read_bytes().startswith(b"\x89PNG")
    assert nbformat.read(out / "looker2015.ipynb", 4).cells


@pytest.mark.parametrize("warnings", [[], ["The fit is poor: [c](d.md) <b>."]])
def test_a_warning_is_under_the_title_in_the_terminal_and_in_run_json(
    tmp_path, monkeypatch, warnings
):
    notebook = nbformat.read(notebook_path("looker2015"), 4)
    for fields, _ in record.marked_outputs(notebook, "record"):
        fields["warnings"] = warnings
    monkeypatch.setattr("chlamydia_book.running.run.execute", lambda *_: notebook)
    terminal = invoke("run", "looker2015", "--out", tmp_path / "out").output
    page = (tmp_path / "out" / "index.html").read_text(encoding="utf-8")
    top = page[page.rindex("<h1>") : page.index('class="summary"')]
    assert json.loads((tmp_path / "out" / "run.json").read_text())["warnings"] == warnings
    assert ("Warning: The fit is poor" in terminal) == bool(warnings)
    assert ("[c](d.md) &lt;b&gt;." in top) == bool(warnings)


def test_run_json_repeats_the_run(out):
    assert read_request("looker2015", out / "run.json").checked().changed() == {
        "coverage": 0.25
    }


def test_a_run_json_of_format_1_still_opens():
    settings = read_request("looker2015", REFERENCE / "formats" / "run-1.json").checked()
    assert settings.changed() == {"coverage": 0.25}


def test_an_interrupted_run_leaves_the_earlier_one_whole(out):
    before = contents(out.parent)
    process = start("run", "looker2015", "--out", out)
    wait_for(lambda: list(out.parent.glob(".*partial*/new")))
    process.send_signal(signal.SIGTERM)
    assert "Interrupted" in process.communicate()[0]
    assert contents(out.parent) == before


def test_a_cell_that_raises_fails_the_run_and_is_named(tmp_path):
    notebook = new_notebook(cells=[new_code_cell("1 / 0")])
    notebook.metadata = nbformat.read(notebook_path("looker2015"), 4).metadata
    nbformat.write(notebook, tmp_path / "broken.ipynb")
    with pytest.raises(RunFailed, match=r"(?s)ZeroDivisionError.*1 / 0"):
        execute(tmp_path / "broken.ipynb")


def test_plain_papermill_refuses_a_misspelt_name_too(tmp_path):
    command = [sys.executable, "-m", "papermill", notebook_path("looker2015"), "out.ipynb"]
    result = subprocess.run(
        [*command, "-p", "coverge", "0.2"], cwd=tmp_path, capture_output=True, text=True
    )
    assert result.returncode != 0
    assert "Did you mean 'coverage'?" in result.stderr
