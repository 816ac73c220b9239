"""The book installed away from the checkout, from a wheel and from a git address."""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

import pytest

from chlamydia_book.datasets import authors
from support import ROOT

SOURCES = ["lib", "book", "chapters", "data"]
FILES = ["pyproject.toml", "README.md", ".gitignore", "_config.yml", "_toc.yml"]


def call(*command, **options):
    result = subprocess.run(command, capture_output=True, text=True, **options)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    call(sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture
def git_address(tmp_path):
    """A repository of the files as they are now, committed or not."""
    repository = tmp_path / "repository"
    for name in SOURCES:
        shutil.copytree(ROOT / name, repository / name)
    for name in FILES:
        shutil.copy(ROOT / name, repository)
    git = [
        "git",
        "-C",
        repository,
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@localhost",
    ]
    for step in (["init"], ["add", "."], ["commit", "-m", "Test"]):
        call(*git, *step)
    return f"git+{repository.as_uri()}"


@pytest.mark.slow
def test_the_wheel_has_the_book_and_none_of_the_authors_files(wheel):
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        digests = {hashlib.sha256(archive.read(name)).hexdigest() for name in names}
    assert "chlamydia_book/_source/chapters/looker2015.ipynb" in names
    assert not digests & {entry.sha256 for entry in authors.register()}


@pytest.mark.thorough
@pytest.mark.parametrize("source", ["wheel", "git_address"])
def test_the_commands_work_from_any_folder(source, request, tmp_path):
    home, folder = tmp_path / "environnement à moi", tmp_path / "mes résultats"
    folder.mkdir()
    venv.create(home)
    python = home / "bin" / "python"
    site = Path(call(python, "-c", "import site; print(site.getsitepackages()[0])").strip())
    # Borrows the dependencies and pip. A folder named here has its own .pth files left
    # unread, so the editable checkout stays out of sight.
    (site / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    options = ["--no-deps", "--no-index", "--no-build-isolation", "--ignore-installed"]
    call(python, "-m", "pip", "install", *options, request.getfixturevalue(source))
    variables = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}

    def run(*command):
        return call(*command, cwd=folder, env=variables)

    assert str(home) in run(python, "-c", "import chlamydia_book as b; print(b.__file__)")
    program = home / "bin" / "chlamydia-book"
    run(program, "build", "--stored")
    run(program, "run", "looker2015", "-p", "quick", "true", "--out", "un essai")
    run(program, "handout", "--out", "cours")
    example = folder / "_build" / "html" / "_static" / "example-counts.csv"
    run(program, "estimate", example, "--out", "estimé")
    for page in (
        "un essai/index.html",
        "cours/students/ali2015.ipynb",
        "estimé/index.html",
    ):
        assert (folder / page).exists()
