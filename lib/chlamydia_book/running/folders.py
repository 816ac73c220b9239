"""Output folders that appear whole or not at all, and never replace a user's own files."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from chlamydia_book.datasets.authors import checksum
from chlamydia_book.errors import InputError

MANIFEST = ".chlamydia-book.json"
# What a file browser leaves behind after a look, which nobody would miss.
LITTER = {".DS_Store", "Thumbs.db", "desktop.ini"}


@contextmanager
def whole_folder(out: Path, kind: str) -> Iterator[Path]:
    """Give an empty folder to fill, which becomes `out` if the block succeeds.

    `out` may be absent, empty, or the untouched output of the same `kind` of command.
    """
    out = out.expanduser().resolve()
    aside = out.with_name(f".{out.name}.previous")
    if (aside / MANIFEST).is_file():  # left by a kill during the renames below
        shutil.rmtree(aside) if out.exists() else aside.rename(out)
    check_replaceable(out, kind)
    try:
        out.parent.mkdir(parents=True, exist_ok=True)
        scratch = tempfile.TemporaryDirectory(
            prefix=f".{out.name}.partial-", dir=out.parent
        )
    except OSError as error:
        raise unwritable(out, error) from None
    with scratch:
        draft = Path(scratch.name) / "new"
        draft.mkdir()
        yield draft
        manifest = {"kind": kind, "files": _contents(draft)}
        (draft / MANIFEST).write_text(json.dumps(manifest, indent=1), encoding="utf-8")
        check_replaceable(out, kind)  # a user may have saved something there meanwhile
        try:
            if out.exists():
                out.rename(aside)
            draft.rename(out)
        finally:
            if aside.exists():
                shutil.rmtree(aside) if out.exists() else aside.rename(out)


def unwritable(out: Path, error: OSError) -> InputError:
    """The refusal of a folder that the system will not let us write."""
    return InputError(
        f"--out {out} cannot be written ({error.strerror}). Choose another folder."
    )


def _contents(folder: Path) -> dict[str, str]:
    return {
        path.relative_to(folder).as_posix(): checksum(path)
        for path in sorted(folder.rglob("*"))
        if path.is_file() and path.name not in LITTER | {MANIFEST}
    }


def check_replaceable(out: Path, kind: str) -> None:
    """Raise InputError unless `whole_folder` may write `out`."""
    remedy = "Choose another --out, or move or delete that folder yourself."
    if not out.exists():
        return
    if not out.is_dir():
        raise InputError(f"--out {out} is a file. Name a folder.")
    if Path.cwd().is_relative_to(out):
        raise InputError(
            f"--out {out} is, or holds, the current folder. Name one inside it."
        )
    if all(path.name in LITTER for path in out.iterdir()):
        return
    try:
        manifest = json.loads((out / MANIFEST).read_text(encoding="utf-8"))
        written_by, written = manifest["kind"], manifest["files"]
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
