"""What nbval cannot see in a stored notebook."""

import ast
import copy
import re

import pytest

from chlamydia_book import record, scorecard
from chlamydia_book.locations import PRIMER, notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.layout import tagged
from chlamydia_book.settings import chapter_names, settings_class
from support import ROOT

each_chapter = pytest.mark.parametrize("chapter", chapter_names())
each_notebook = pytest.mark.parametrize(
    "path", [*map(notebook_path, chapter_names()), PRIMER], ids=lambda path: path.stem
)


def stored_faults(notebook):
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    outputs = [output for cell in cells for output in cell.outputs]
    faults = {
        "not run once, in order": [c.execution_count for c in cells]
        != list(range(1, len(cells) + 1)),
        "no figures": not any("image/png" in o.get("data", {}) for o in outputs),
        "an error": any(
            o.output_type == "error" or o.get("name") == "stderr" for o in outputs
        ),
    }
    return [fault for fault, found in faults.items() if found]


@each_notebook
def test_outputs_are_stored(path):
    assert stored_faults(read_notebook(path)) == []


def test_a_notebook_stripped_of_its_outputs_is_caught():
    stripped = copy.deepcopy(read_notebook(notebook_path("looker2015")))
    for cell in stripped.cells:
        cell.update(outputs=[], execution_count=None)
    assert stored_faults(stripped) == ["not run once, in order", "no figures"]


@each_notebook
def test_a_notebook_reads_without_the_book_and_holds_no_paths(path):
    text = path.read_text(encoding="utf-8")
    assert not re.findall(r"```\{|:::|\{(?:glue|cite|ref|eq|term|numref)[:\w]*\}`", text)
    assert not re.findall(r"(?<![\w/+])/(?:home|root|tmp|Users|work)/", text)


@each_chapter
def test_the_parameters_cell_and_the_stored_run_have_the_defaults(chapter):
    notebook, defaults = read_notebook(notebook_path(chapter)), settings_class(chapter)()
    (cell,) = [cell for cell in notebook.cells if tagged(cell, "parameters")]
    typed = {
        a.targets[0].id: ast.literal_eval(a.value) for a in ast.parse(cell.source).body
    }
    assert set(typed) == set(type(defaults).model_fields)
    assert type(defaults).in_range(typed) == defaults
    assert record.read_record(notebook).parameters == defaults.model_dump(mode="json")


@each_chapter
def test_a_chapter_has_its_title_explorer_and_solved_exercises(chapter):
    notebook = read_notebook(notebook_path(chapter))
    assert notebook.cells[0].source.startswith(f"# {settings_class(chapter).question}\n")
    exercises = [i for i, cell in enumerate(notebook.cells) if tagged(cell, "exercise")]
    assert 3 <= len(exercises) <= 5
    assert all(tagged(notebook.cells[i + 1], "solution") for i in exercises)
    assert list(record.marked_outputs(notebook, "explorer"))
    names = [name for name, _ in record.marked_outputs(notebook, "figure")]
    assert len(names) == len(set(names))
    assert f"chapters/{chapter}\n" in (ROOT / "_toc.yml").read_text()


@each_chapter
def test_nbval_compares_the_verdicts_and_every_miss_has_a_note(chapter):
    notebook = read_notebook(notebook_path(chapter))
    (cell,) = [c for c in notebook.cells if "chapter.finish(" in c.source]
    assert not tagged(cell, "nbval-ignore-output")
    rows = record.read_record(notebook).scorecard()
    misses = rows[rows["verdict"].isin([scorecard.DIFFERS, scorecard.NOT_CHECKABLE])]
    assert (misses["note"] != "").all()
    assert not rows.duplicated(["claim", "source"]).any()


@each_chapter
def test_the_readme_has_the_chapters_tally_of_results(chapter):
    rows = record.read_record(read_notebook(notebook_path(chapter))).scorecard()
    tally, readme = scorecard.tally(rows), (ROOT / "README.md").read_text(encoding="utf-8")
    (line,) = [line for line in readme.splitlines() if line.startswith(f"| [{chapter}]")]
    verdicts = (scorecard.REPRODUCED, scorecard.DIFFERS, scorecard.NOT_CHECKABLE)
    assert line.endswith("".join(f" {tally[v] if len(rows) else '–'} |" for v in verdicts))
