import ast
import subprocess
import sys
from importlib.util import resolve_name

import pytest

from chlamydia_book.settings import chapter_names
from support import ROOT

PACKAGE = ROOT / "lib" / "chlamydia_book"
# A module imports from its own part and from earlier layers. Any part not named is shared.
LAYERS = [
    set(chapter_names()) - {"comparison", "policy"},
    {"datasets"},
    {"estimation"},
    {"comparison", "policy"},
    {"worlds"},
    {"settings"},
    {"page"},
    {"running"},
    {"cli"},
    {"__main__", "__init__"},
]


def layer(part):
    return next((rank for rank, parts in enumerate(LAYERS, start=1) if part in parts), 0)


def imported_parts(source, package):
    """The library's parts that a module of this package imports, in any form of import."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = ""
            if isinstance(node, ast.ImportFrom):
                start = resolve_name("." * node.level + (node.module or ""), package) + "."
            for name in node.names:
                first, *rest = f"{start}{name.name}".split(".")
                if first == PACKAGE.name:
                    exists = rest and any(PACKAGE.glob(f"{rest[0]}*"))
                    yield rest[0] if exists else "__init__"


def wrong_way(source, own, package):
    others = imported_parts(source, package)
    return [
        other for other in others if other != own and layer(other) >= max(layer(own), 1)
    ]


def test_imports_run_one_way_and_papers_do_not_import_each_other():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        package = ".".join(path.relative_to(PACKAGE.parent).parts[:-1])
        source = path.read_text(encoding="utf-8")
        wrong += [f"{path} imports {other}" for other in wrong_way(source, own, package)]
    assert wrong == []


@pytest.mark.parametrize(
    "line",
    [
        "from chlamydia_book.smid2018 import model",
        "from chlamydia_book import running",
        "from chlamydia_book import estimate",
        "import chlamydia_book.datasets.counts",
        "from ..page import say",
        "def later():\n    from .. import settings",
    ],
)
def test_a_wrong_import_is_caught_in_any_form(line):
    assert wrong_way(line, "looker2015", "chlamydia_book.looker2015")


@pytest.mark.slow
def test_help_and_listing_parameters_do_not_import_jax():
    script = (
        "import sys, chlamydia_book\n"
        "from chlamydia_book.cli import commands\n"
        "commands(['--help'], standalone_mode=False)\n"
        "assert 'pandas' not in sys.modules\n"
        f"for chapter in {chapter_names()}:\n"
        "    commands(['list', chapter], standalone_mode=False)\n"
        "assert 'jax' not in sys.modules"
    )
    result = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
