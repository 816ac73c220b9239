import pytest

from chlamydia_book import InputError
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
