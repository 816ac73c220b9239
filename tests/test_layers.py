import ast
import subprocess
import sys

import pytest

from chlamydia_book.settings import chapter_names
from support import ROOT

PACKAGE = ROOT / "lib" / "chlamydia_book"
# A module imports from its own part and from earlier layers. Any part not named is shared.
LAYERS = [
    set(chapter_names()) - {"comparison", "policy"} | {"targeting"},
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


def test_imports_run_one_way_and_papers_do_not_import_each_other():
    wrong = []
    for path in PACKAGE.rglob("*.py"):
        own = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith(
                "chlamydia_book"
            ):
                for name in node.names:
                    other = f"{node.module}.{name.name}".split(".")[1]
                    if other != own and layer(other) >= max(layer(own), 1):
                        wrong.append(f"{path.relative_to(PACKAGE)} imports {other}")
    assert wrong == []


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
