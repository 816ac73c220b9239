"""Each model is on its page, owes nothing to the library, and is held to it."""

import ast
import itertools

import pytest

from chlamydia_book.locations import notebook_path
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.running.layout import tagged
from chlamydia_book.running.library_names import uses
from chlamydia_book.settings import chapter_names, settings_class
from pages import run_cell, run_cells

# The comparison runs the other chapters' models.
WITH_MODELS = [chapter for chapter in chapter_names() if chapter != "comparison"]


def code_cells(chapter):
    return [c for c in read_notebook(notebook_path(chapter)).cells if c.cell_type == "code"]


def blocks(cells):
    """The positions of each run of `model` cells. The cell after a run checks it."""
    runs = itertools.groupby(range(len(cells)), lambda i: tagged(cells[i], "model"))
    return [list(run) for is_model, run in runs if is_model]


@pytest.mark.parametrize("chapter", WITH_MODELS)
def test_the_model_is_visible_short_and_calls_nothing_from_the_library(chapter):
    cells = code_cells(chapter)
    named = uses([cell.source for cell in cells])
    places = [index for block in blocks(cells) for index in block]
    assert 15 <= sum(len(cells[i].source.splitlines()) for i in places) <= 80
    for index in places:
        assert not {"hide-input", "remove-input", "fold"} & set(cells[index].metadata.tags)
        functions = [
            use.name
            for use in named[index]
            if isinstance(use.definition.node, ast.FunctionDef | ast.ClassDef)
        ]
        assert functions == []
    for block in blocks(cells):
        check = cells[block[-1] + 1]
        assert "assert" in check.source and not tagged(check, "remove-input")


def with_one_sign_changed(source):
    """The source with each + and − changed in turn, and the line on which that was done."""
    for position, node in enumerate(ast.walk(ast.parse(source))):
        swap = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.USub: ast.UAdd}
        if other := swap.get(type(getattr(node, "op", None))):
            tree = ast.parse(source)
            list(ast.walk(tree))[position].op = other()
            if not is_axis_or_index(ast.parse(source), node):
                yield ast.unparse(tree), source.splitlines()[node.lineno - 1].strip()


def is_axis_or_index(tree, sign):
    """Whether a sign is that of a whole number such as -1 in `axis=-1` or `x[-1]`."""
    if not isinstance(sign, ast.UnaryOp) or not isinstance(sign.operand, ast.Constant):
        return False
    holders = [n.slice for n in ast.walk(tree) if isinstance(n, ast.Subscript)]
    holders += [n for n in ast.walk(tree) if isinstance(n, ast.keyword) and n.arg == "axis"]
    return any(
        (getattr(n, "lineno", 0), getattr(n, "col_offset", 0))
        == (sign.lineno, sign.col_offset)
        for holder in holders
        for n in ast.walk(holder)
    )


def stops(sources, namespace):
    try:
        for source in sources:
            run_cell(source, namespace)
    except Exception:
        return True
    return False


@pytest.mark.thorough
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize(
    "chapter",
    [
        pytest.param(c, marks=pytest.mark.authors_files(*settings_class(c).collections))
        for c in WITH_MODELS
    ],
)
def test_any_changed_sign_in_the_model_stops_the_notebook(chapter):
    cells, namespace, done, unnoticed = code_cells(chapter), {}, 0, []
    for block in blocks(cells):
        list(run_cells(cells[done : block[0]], {"quick": True}, namespace))
        done = block[0]
        sources = [cell.source for cell in cells[block[0] : block[-1] + 2]]
        assert not stops(sources, dict(namespace))
        for index, source in enumerate(sources[:-1]):
            for changed, line in with_one_sign_changed(source):
                if not stops(
                    [*sources[:index], changed, *sources[index + 1 :]], dict(namespace)
                ):
                    unnoticed.append(line)
    assert unnoticed == []
