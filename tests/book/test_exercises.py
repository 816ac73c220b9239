"""Each exercise can be done from the handout alone, and its check tells right from wrong."""

import ast
import builtins
import re

import pytest
import sympy

from chlamydia_book import record
from chlamydia_book.locations import PRIMER, notebook_path
from chlamydia_book.page.answers import mark
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.handout import class_copy
from chlamydia_book.running.layout import tagged
from chlamydia_book.running.library_names import uses
from chlamydia_book.settings import chapter_names, settings_class
from pages import marks, run_cell, run_cells

NOTEBOOKS = [PRIMER.stem, *chapter_names()]
each_notebook = pytest.mark.parametrize("name", NOTEBOOKS)


def stored(name):
    return read_notebook(PRIMER if name == PRIMER.stem else notebook_path(name))


def names(source, context):
    nodes = list(ast.walk(ast.parse(source)))
    found = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, context)}
    if context is ast.Store:
        found |= {n.name for n in nodes if isinstance(n, ast.FunctionDef)}
        found |= {n.arg for n in nodes if isinstance(n, ast.arg)}
        found |= {n.asname or n.name for n in nodes if isinstance(n, ast.alias)}
    return found


@each_notebook
def test_each_exercise_has_starter_code_and_a_check_that_its_solution_passes(name):
    cells = class_copy(name, solutions=False).cells
    places = [i for i, cell in enumerate(cells) if tagged(cell, "exercise")]
    assert len(places) >= 3
    for index in places:
        starter, check = cells[index + 1 : index + 3]
        assert "..." in starter.source and ast.parse(starter.source).body
        assert tagged(check, "check") and "check_answer(" in check.source
    outcomes = [outcome for outcome, _ in record.marked_outputs(stored(name), "answer")]
    assert len(outcomes) >= len(places) and set(outcomes) == {"right"}


@each_notebook
def test_solutions_use_only_names_that_the_page_has_shown(name):
    cells = stored(name).cells
    sources = [cell.source if cell.cell_type == "code" else "" for cell in cells]
    shown, unseen = {*dir(builtins), "np", "pd", "sp", "plt", "settings"}, set()
    own: set[str] = set()  # what this exercise's solution has defined
    for cell, source, library in zip(cells, sources, uses(sources), strict=True):
        hidden = any(tagged(cell, tag) for tag in ("remove-input", "hide-input", "check"))
        if cell.cell_type == "markdown" and not tagged(cell, "solution"):
            own = set()
            code = " ".join(re.findall(r"```.*?```|`[^`]+`", cell.source, re.DOTALL))
            shown |= set(re.findall(r"\w+", code))
        elif tagged(cell, "solution") and not hidden:
            own |= names(source, ast.Store)
            used = names(source, ast.Load) | {use.name for use in library}
            unseen |= used - shown - own - {"say", "equations", "table", "figure"}
        elif tagged(cell, "parameters") or not hidden:
            shown |= set(re.findall(r"\w+", source))
    assert unseen == set()


def needing_data(name):
    collections = () if name == PRIMER.stem else settings_class(name).collections
    return pytest.param(name, marks=pytest.mark.authors_files(*collections))


@pytest.mark.thorough
@pytest.mark.parametrize("name", list(map(needing_data, NOTEBOOKS)))
def test_the_handout_runs_unanswered_and_each_exercise_stands_alone(name):
    namespace, checks = {}, []
    for cell, outputs in run_cells(class_copy(name, solutions=False).cells, {}, namespace):
        if tagged(cell, "check"):
            assert set(marks(outputs, "answer")) == {"blank"}
            checks.append(cell.source)
    solutions = []
    for cell in stored(name).cells:
        if tagged(cell, "exercise"):
            solutions.append([])
        elif cell.cell_type == "code" and tagged(cell, "solution"):
            solutions[-1] += [cell.source] * (not tagged(cell, "remove-input"))
    for sources, check in zip(solutions, checks, strict=True):
        alone = dict(namespace)
        for source in sources:
            run_cell(source, alone)
        assert set(marks(run_cell(check, alone), "answer")) == {"right"}


x = sympy.Symbol("x")


@pytest.mark.parametrize(
    ("answer", "right", "outcome"),
    [
        (..., 2, "blank"),
        ([1, ...], [1, 2], "blank"),
        (2.01, 2, "right"),
        (2.03, 2, "wrong"),
        ("two", 2, "wrong"),
        ([2, 2], 2, "wrong"),
        (" Higher", "higher", "right"),
        (3, "higher", "wrong"),
        (1, True, "wrong"),
        (0.5 * (x + 1) ** 2, x**2 / 2 + x + sympy.S.Half, "right"),
        (x - 1, 1 - x, "wrong"),
        (x, 2, "wrong"),
    ],
)
def test_an_answer_is_marked_whatever_a_student_types(answer, right, outcome):
    assert mark(answer, right) == outcome
