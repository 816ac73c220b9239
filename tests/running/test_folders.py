import os
from pathlib import Path

import pytest

from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.running.folders import whole_folder
from support import contents


def write(out, text, kind="run"):
    with whole_folder(out, kind) as draft:
        (draft / "result.txt").write_text(text)


@pytest.fixture
def out(tmp_path):
    write(tmp_path / "out", "first")
    return tmp_path / "out"


def test_an_untouched_result_is_replaced(out):
    write(out, "second")
    assert (out / "result.txt").read_text() == "second"
    assert list(out.parent.iterdir()) == [out]


@pytest.mark.parametrize("stop", [RuntimeError, KeyboardInterrupt])
def test_a_failure_leaves_the_earlier_result_whole(out, stop):
    before = contents(out.parent)
    with pytest.raises(stop), whole_folder(out, "run") as draft:
        (draft / "result.txt").write_text("half")
        raise stop
    assert contents(out.parent) == before


def test_a_result_set_aside_when_the_process_was_killed_comes_back(out):
    out.rename(out.with_name(".out.previous"))
    with pytest.raises(RuntimeError), whole_folder(out, "run"):
        raise RuntimeError
    assert (out / "result.txt").read_text() == "first"


@pytest.mark.parametrize("name", ["notes.txt", "result.txt"])
def test_a_file_that_the_user_added_or_changed_is_never_lost(out, name):
    (out / name).write_text("mine")
    with pytest.raises(InputError, match=name):
        write(out, "second")
    assert (out / name).read_text() == "mine"


def test_other_folders_and_files_are_refused(out):
    for target, kind, message in [
        (out.parent, "run", "did not write"),
        (out, "build", "results of `run`"),
        (out / "result.txt", "run", "is a file"),
        (out / "result.txt" / "below", "run", "cannot be written"),
    ]:
        with pytest.raises(InputError, match=message):
            write(target, "second", kind)


@pytest.mark.parametrize(
    "name", [".ipynb_checkpoints/a-checkpoint.ipynb", "~$a.csv", ".~lock.a.csv#", "._a.csv"]
)
def test_a_look_at_a_result_does_not_block_the_next(out, name):
    (out / name).parent.mkdir(exist_ok=True)
    (out / name).write_text("litter")
    write(out, "second")
    assert (out / "result.txt").read_text() == "second"


def test_a_run_is_kept_beside_a_folder_in_which_a_file_appears(out):
    out.with_name("out-new").mkdir()
    with pytest.raises(RunFailed, match=r"(?s)notes.txt.*are in .*out-new-2"):  # noqa: SIM117
        with whole_folder(out, "run") as draft:
            (draft / "result.txt").write_text("second")
            (out / "notes.txt").write_text("mine")
    assert (out / "notes.txt").read_text() == "mine"
    assert (out.with_name("out-new-2") / "result.txt").read_text() == "second"


def test_a_run_is_kept_beside_a_folder_that_cannot_be_renamed(out, monkeypatch):
    def rename(path, target):
        if path == out:  # as on Windows, while a file in it is open
            raise PermissionError(13, "Access is denied")
        os.rename(path, target)  # noqa: PTH104

    monkeypatch.setattr(Path, "rename", rename)
    with pytest.raises(RunFailed, match="Is a file in it open"):
        write(out, "second")
    assert (out / "result.txt").read_text() == "first"
    assert (out.with_name("out-new") / "result.txt").read_text() == "second"


def test_a_users_previous_folder_empty_folders_and_links_all_survive(out):
    write(out.with_name(".out.previous"), "my copy")
    (out / "mine" / "empty").mkdir(parents=True)
    write(out, "second")
    assert (out.with_name(".out.previous") / "result.txt").read_text() == "my copy"
    assert (out / "mine" / "empty").is_dir()
    for target in (out.parent, out / "absent"):
        (out / "link").symlink_to(target)
        with pytest.raises(InputError, match="link"):
            write(out, "third")
        (out / "link").unlink()


def test_the_scratch_of_a_living_command_is_left_alone(out):
    with whole_folder(out, "run") as draft:
        (draft / "result.txt").write_text("slow")
        write(out, "fast")
    assert (out / "result.txt").read_text() == "slow"


def test_odd_places_are_refused_and_a_long_name_that_fits_is_used(tmp_path, monkeypatch):
    write(tmp_path / ("n" * 250), "first")
    monkeypatch.setattr(os.path, "ismount", lambda path: path == tmp_path)
    for target, message in [
        (tmp_path, "mount point"),
        (Path("~results"), "write ~/NAME"),
        (tmp_path / "absent" / ("n" * 300), "too long"),
    ]:
        with pytest.raises(InputError, match=message):
            write(target, "second")
