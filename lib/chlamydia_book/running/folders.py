"""Output folders that appear whole or not at all, and never replace a user's own files."""

import hashlib
import itertools
import json
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import filelock

from chlamydia_book.datasets.authors import checksum
from chlamydia_book.errors import InputError, RunFailed

MANIFEST = ".chlamydia-book.json"
# What a file browser, Jupyter or an office program leaves after a look, which nobody would miss.
_LITTER = re.compile(
    r"\.DS_Store|Thumbs\.db|desktop\.ini|\.directory|\.ipynb_checkpoints|\.virtual_documents"
    r"|~\$.*|\.~lock\..*|\._.*|\.~.*\.ipynb"
)
_MARK = "chlamydia-book"  # the file by which a scratch folder is known to be ours


@contextmanager
def whole_folder(out: Path, kind: str) -> Iterator[Path]:
    """Give an empty folder to fill, which becomes `out` if the block succeeds.

    `out` may be absent, empty, or the untouched output of the same `kind` of command. If it
    cannot be replaced when the work is done, the work is kept beside it.
    """
    out = resolved(out)
    with suppress(OSError):
        _clear_up(out)
    check_replaceable(out, kind)
    with _scratch(out) as scratch:
        draft, old = scratch / "new", scratch / "old"
        draft.mkdir()
        yield draft
        manifest = {"kind": kind, "files": _contents(draft)}
        (draft / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
        try:
            check_replaceable(out, kind)  # a user may have saved something there meanwhile
            if out.exists():
                for folder in _empty_folders(out):
                    (draft / folder).mkdir(parents=True, exist_ok=True)
                out.rename(old)
            draft.rename(out)
        except (InputError, OSError) as error:
            raise _kept_beside(out, draft, error) from None
        finally:
            if old.exists() and not out.exists():
                old.rename(out)


def resolved(out: Path) -> Path:
    """The full path of --out."""
    try:
        return out.expanduser().resolve()
    except (RuntimeError, OSError):
        raise InputError(
            f"--out {out} leads nowhere: it names an unknown user's home, or a loop of links. For "
            "a folder in your own home, write ~/NAME."
        ) from None


def hidden_beside(out: Path, ending: str) -> Path:
    """The path .NAME.ENDING, with a long name shortened to leave room for the ending."""
    name = os.fsencode(out.name)
    short = out.name if len(name) < 200 else hashlib.sha256(name).hexdigest()[:16]
    return out.with_name(f".{short}.{ending}")


def unwritable(out: Path, error: OSError) -> InputError:
    """The refusal of a folder that the system will not let us write."""
    return InputError(
        f"--out {out} cannot be written ({error.strerror}). Choose another folder."
    )


def check_replaceable(out: Path, kind: str) -> None:
    """Raise InputError unless `whole_folder` may write `out`."""
    try:
        # A missing parent would hide a name that is too long.
        for place in (out, *out.parents):
            if len(os.fsencode(place.name)) > 255:
                raise InputError(
                    f"--out has a name that is too long: '{place.name[:40]}…'."
                )
        if out.exists():
            _check_existing(out, kind)
    except OSError as error:
        raise unwritable(out, error) from None


def _check_existing(out: Path, kind: str) -> None:
    remedy = "Choose another --out, or move or delete that folder yourself."
    if not out.is_dir():
        raise InputError(f"--out {out} is a file. Name a folder.")
    if Path.cwd().is_relative_to(out):
        raise InputError(
            f"--out {out} is, or holds, the current folder. Name one inside it."
        )
    if os.path.ismount(out):
        raise InputError(
            f"--out {out} is a mount point, which cannot be replaced whole. Name a folder inside "
            f"it, such as {out / 'results'}."
        )
    if all(_LITTER.fullmatch(path.name) for path in out.iterdir()):
        return
    try:
        manifest = json.loads((out / MANIFEST).read_text(encoding="utf-8"))
        written_by, written = manifest["kind"], dict(manifest["files"])
    except (OSError, ValueError, KeyError, TypeError):
        raise InputError(
            f"--out {out} holds files that chlamydia-book did not write. {remedy}"
        ) from None
    if written_by != kind:
        raise InputError(f"--out {out} holds the results of `{written_by}`. {remedy}")
    if own := [
        name for name, digest in _contents(out).items() if written.get(name) != digest
    ]:
        raise InputError(
            f"--out {out} holds files that were added or changed after chlamydia-book wrote "
            f"it: {', '.join(own[:5])}. {remedy}"
        )


def _entries(folder: Path) -> Iterator[Path]:
    """Everything below a folder but litter. Links are not followed."""
    for path in sorted(folder.iterdir()):
        if not _LITTER.fullmatch(path.name):
            yield path
            if path.is_dir() and not path.is_symlink():
                yield from _entries(path)


def _contents(folder: Path) -> dict[str, str]:
    """Each file's checksum. A link or a pipe has none, and so never matches a manifest."""
    return {
        path.relative_to(folder).as_posix(): (
            checksum(path) if path.is_file() and not path.is_symlink() else ""
        )
        for path in _entries(folder)
        if (path.is_symlink() or not path.is_dir()) and path != folder / MANIFEST
    }


def _empty_folders(folder: Path) -> list[Path]:
    folders = (path for path in _entries(folder) if path.is_dir())
    return [path.relative_to(folder) for path in folders if not next(_entries(path), None)]


@contextmanager
def _scratch(out: Path) -> Iterator[Path]:
    """A hidden folder beside `out`, locked for as long as this process lives."""
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        prefix = hidden_beside(out, "partial-").name
        scratch = Path(tempfile.mkdtemp(prefix=prefix, dir=out.parent))
    except OSError as error:
        raise unwritable(out, error) from None
    try:
        with filelock.FileLock(scratch / "lock"):
            (scratch / _MARK).touch()
            yield scratch
    finally:
        if out.exists() or not (scratch / "old").exists():
            shutil.rmtree(scratch, ignore_errors=True)


def _clear_up(out: Path) -> None:
    """Remove the scratch folders of killed commands, and put back a result that one set aside."""
    previous = hidden_beside(out, "previous")  # where version 0.1 set a result aside
    if (previous / MANIFEST).is_file() and not out.exists():
        previous.rename(out)
    for scratch in out.parent.glob(".*.partial-*"):
        ours = scratch.name.startswith(hidden_beside(out, "partial-").name)
        if not (scratch / _MARK).is_file() or ((scratch / "old").exists() and not ours):
            continue
        with suppress(filelock.Timeout):
            with filelock.FileLock(scratch / "lock", blocking=False):
                if (scratch / "old").exists() and not out.exists():
                    (scratch / "old").rename(out)
            shutil.rmtree(scratch, ignore_errors=True)


def _kept_beside(out: Path, draft: Path, error: Exception) -> RunFailed:
    names = (f"{out.name[:60]}-new{f'-{n}' * (n > 1)}" for n in itertools.count(1))
    kept = next(path for path in map(out.with_name, names) if not os.path.lexists(path))
    draft.rename(kept)
    reason = str(error).partition(" Choose another")[0]
    if isinstance(error, OSError):
        reason = (
            f"--out {out} could not be replaced ({error.strerror}). Is a file in it open?"
        )
    return RunFailed(f"{reason}\nThe finished results are in {kept}")
