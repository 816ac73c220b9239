import re

import nbformat
import pytest

from chlamydia_book import record
from chlamydia_book.running.execute import execute, read_notebook
from chlamydia_book.running.layout import tagged
from chlamydia_book.settings import chapter_names, settings_class
from support import invoke


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    out = tmp_path_factory.mktemp("handout") / "class"
    assert invoke("handout", "--out", out).exit_code == 0
    return out


@pytest.mark.slow
@pytest.mark.parametrize("chapter", chapter_names())
def test_students_get_the_exercises_and_only_the_teacher_the_solutions(out, chapter):
    student, teacher = (
        read_notebook(out / reader / f"{chapter}.ipynb")
        for reader in ("students", "teacher")
    )
    sources = {cell.source for cell in student.cells}
    solutions = {cell.source for cell in teacher.cells if tagged(cell, "solution")}
    assert solutions and not solutions & sources
    exercises = (
        [c.source for c in n.cells if tagged(c, "exercise")] for n in (student, teacher)
    )
    assert all(whole.startswith(text) for text, whole in zip(*exercises, strict=True))
    assert any(
        tagged(c, "parameters") and "quick = True" in c.source for c in student.cells
    )
    nbformat.validate(student)
    for link in re.findall(r"\]\(([^):]+\.(?:md|ipynb))", nbformat.writes(student)):
        assert (out / "students" / link).exists()


@pytest.mark.slow
def test_only_the_teacher_gets_the_answers_to_the_hand_ins(out):
    assert [path.parent.name for path in out.glob("*/hand-ins.ipynb")] == ["teacher"]


@pytest.mark.thorough
@pytest.mark.parametrize("chapter", chapter_names())
def test_a_students_notebook_runs_with_no_download(out, chapter, tmp_path):
    values = {"data": "example"} if settings_class(chapter).collections else {}
    offline = {"CHLAMYDIA_BOOK_DATA": str(tmp_path)}
    notebook = execute(out / "students" / f"{chapter}.ipynb", values, offline)
    kept = record.read_record(notebook)
    assert kept.parameters["quick"] and kept.results
    assert any("Simulated" in notice for notice in kept.notices) == bool(values)
