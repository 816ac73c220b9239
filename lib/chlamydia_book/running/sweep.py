"""A sweep: its finished points are kept as they end, so that a killed one can resume."""

import json
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import filelock
import nbformat
import pandas as pd

from chlamydia_book import record
from chlamydia_book.errors import InputError, RunFailed
from chlamydia_book.running.execute import progress_bar
from chlamydia_book.running.folders import (
    check_replaceable,
    hidden_beside,
    resolved,
    unwritable,
    whole_folder,
)
from chlamydia_book.running.grid import Point
from chlamydia_book.running.run import write_results
from chlamydia_book.running.sweep_plot import plot_sweep
from chlamydia_book.running.workers import Outcome, run_here, run_on_cluster


def sweep(
    points: Sequence[Point],
    out: Path,
    report: Callable[[str], None],
    workers: int | None = None,
    scheduler: str | None = None,
) -> Path:
    """Write sweep.csv, sweep.png and points/ in `out`, and return the table's path."""
    out, kind = resolved(out), f"sweep {points[0].settings.chapter}"
    check_replaceable(out, kind)
    errors = _clashes(points)
    with _unfinished(out) as kept:

        def folder(point: Point) -> Path | None:
            places = (kept / point.key, out / "points" / point.key)
            return next((path for path in places if path.is_dir()), None)

        waiting = [p for p in points if p.key not in errors and not folder(p)]
        if earlier := len(points) - len(errors) - len(waiting):
            report(f"Resuming: {earlier} of {len(points)} points are finished already.")
        running = (
            run_on_cluster(waiting, scheduler, report)
            if scheduler
            else run_here(waiting, workers)
        )
        with closing(running), progress_bar() as bar:
            task = bar.add_task("Sweeping", total=len(waiting))
            for done, (point, outcome) in enumerate(running, start=1):
                if outcome.error:
                    errors[point.key] = outcome.error
                else:
                    warnings = _keep(point, outcome, kept)
                bar.advance(task)
                word = "failed" if outcome.error else "done"
                report(f"{point}: {word} ({done} of {len(waiting)}).")
                for warning in [] if outcome.error else warnings:
                    report(f"  Warning: {warning}")
        if len(errors) == len(points):
            raise RunFailed(f"Every point failed. At {points[0]}: {errors[points[0].key]}")
        with whole_folder(out, kind) as draft:
            for point in points:
                if finished := folder(point):
                    shutil.copytree(finished, draft / "points" / point.key)
            table = pd.DataFrame([_row(point, errors, draft) for point in points])
            table.to_csv(draft / "sweep.csv", index=False)
            _keep_earlier(points, kept, out, draft, report)
            try:
                plot_sweep(table, list(points[0].varied), draft / "sweep.png")
            except (
                Exception
            ) as error:  # whatever it is, the table is worth more than its plot
                report(f"The plot could not be drawn ({error}). sweep.csv is complete.")
    if errors:
        report(f"{len(errors)} of {len(points)} points failed: see the column `error`.")
    return out / "sweep.csv"


def _keep_earlier(
    points: Sequence[Point],
    kept: Path,
    out: Path,
    draft: Path,
    report: Callable[[str], None],
) -> None:
    """Save a stopped sweep's points that this one could not use, with any saved before."""
    used = {point.key for point in points} | {"draft"}
    unused = [path for path in kept.iterdir() if path.is_dir() and path.name not in used]
    for path in [*(out / "earlier").glob("*/"), *unused]:
        shutil.copytree(path, draft / "earlier" / path.name, dirs_exist_ok=True)
    if unused:
        report(
            f"{len(unused)} points of a stopped sweep had other values, other data or another "
            f"version of the book. They are kept whole in {out / 'earlier'}"
        )


def _clashes(points: Sequence[Point]) -> dict[str, str]:
    """The points whose values cannot go together. If that is all of them, it is a mistake."""
    errors = {}
    for point in points:
        try:
            point.settings.check()
        except InputError as error:
            errors[point.key] = str(error)
    if len(errors) == len(points):
        raise InputError(f"No point can be run. At {points[0]}: {errors[points[0].key]}")
    return errors


@contextmanager
def _unfinished(out: Path) -> Iterator[Path]:
    """A hidden folder beside `out`, which holds finished points until the sweep succeeds."""
    kept = hidden_beside(out, "unfinished")
    try:
        kept.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(kept / "lock", blocking=False).acquire()
    except filelock.Timeout:
        raise InputError(
            f"Another sweep is writing --out {out}. Wait for it, or choose another folder."
        ) from None
    except OSError as error:
        raise unwritable(out, error) from None
    succeeded = False
    try:
        with lock:
            yield kept
        succeeded = True
    finally:
        if succeeded or not any(path.is_dir() for path in kept.iterdir()):
            shutil.rmtree(kept)


def _keep(point: Point, outcome: Outcome, kept: Path) -> list[str]:
    """Write a point's files, and return its warnings."""
    notebook = nbformat.reads(outcome.notebook, as_version=4)
    for fields, _ in record.marked_outputs(notebook, "record"):
        # The worker read a copy of the user's data; run.json must name the original.
        fields["parameters"] = point.settings.model_dump(mode="json")
    draft = kept / "draft"
    shutil.rmtree(draft, ignore_errors=True)
    draft.mkdir()
    write_results(notebook, draft, outcome.versions)
    draft.rename(kept / point.key)
    return record.read_record(notebook).warnings


def _row(point: Point, errors: dict[str, str], out: Path) -> dict[str, Any]:
    if point.key in errors:
        error = " ".join(errors[point.key].split("\nin this cell")[0].split())
        return point.varied | {"status": "failed", "error": error, "folder": ""}
    folder = f"points/{point.key}"
    results = json.loads((out / folder / "results.json").read_text(encoding="utf-8"))
    renamed = {f"result.{n}" if n in point.varied else n: v for n, v in results.items()}
    return point.varied | {"status": "ok", "error": "", "folder": folder} | renamed
