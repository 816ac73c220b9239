"""The command line. Each command imports what it needs, so that --help is instant."""

import io
import os
import signal
import sys
import textwrap
from pathlib import Path
from typing import Any

import click

from chlamydia_book.errors import InputError, RunFailed, describe
from chlamydia_book.garbage import collect_seldom

PATH = click.Path(path_type=Path)

out_option = click.option(
    "--out", type=PATH, required=True, metavar="DIR", help="The folder to write."
)
parameter_option = click.option(
    "-p", "--parameter", "pairs", type=(str, str), multiple=True, metavar="NAME VALUE",
    help="Set a parameter. May be repeated, and overrides the file.",
)  # fmt: skip
file_option = click.option(
    "-f", "--file", type=PATH, metavar="FILE",
    help="Parameters in a YAML file, or the run.json of a run to repeat.",
)  # fmt: skip


class Commands(click.Group):
    """Turns errors into one message: exit status 2 for a user's mistake, 1 for a failure."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, RunFailed) as error:
            click.echo(f"Error: {error}", err=True)
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except BrokenPipeError:  # as after `| head`; click ends quietly
            raise
        except OSError as error:
            click.echo(f"Error: {describe(error)}", err=True)
            ctx.exit(1)
        except UnicodeEncodeError as error:
            click.echo(
                f"Error: {error.object!a} is not valid text here. Rename it.", err=True
            )
            ctx.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted. Earlier results are as they were.", err=True)
            ctx.exit(130)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="chlamydia-book")
def commands() -> None:
    """Build and rerun a book that reproduces five papers on chlamydia screening."""


@commands.command()
@click.option("--stored", is_flag=True, help="Render the stored outputs; execute nothing.")
@click.option(
    "--out", type=PATH, default="_build", show_default=True, metavar="DIR",
    help="The folder for html/ and scorecard.csv.",
)  # fmt: skip
def build(stored: bool, out: Path) -> None:
    """Execute every chapter and render the book."""
    from chlamydia_book.running.build import build as build_book

    announce(build_book(out, stored, report))


@commands.command("list")
@click.argument("chapter", required=False)
def list_(chapter: str | None) -> None:
    """List the chapters, or one chapter's parameters."""
    from chlamydia_book.settings import chapter_names, settings_class
    from chlamydia_book.settings.fields import about, allowed, flat_fields, shown

    if chapter is None:
        for name in chapter_names():
            click.echo(f"{name:<14}{settings_class(name).question}")
        return
    for name, field in flat_fields(settings_class(chapter)).items():
        unit = f" ({about(field).unit})" if about(field).unit else ""
        click.echo(f"{click.style(name, bold=True)} = {shown(field.default)}{unit}")
        meaning = f"{field.description}. Must be {allowed(field)}."
        click.echo(textwrap.indent(textwrap.fill(meaning, 76), "    "))


@commands.command()
@click.argument("chapter")
@parameter_option
@file_option
@out_option
def run(
    chapter: str, pairs: tuple[tuple[str, str], ...], file: Path | None, out: Path
) -> None:
    """Rerun a chapter with other parameters or data."""
    from chlamydia_book.running.run import run as run_chapter
    from chlamydia_book.running.values import read_request

    settings = read_request(chapter, file).with_typed(pairs).checked()
    announce(run_chapter(settings, out, report))


@commands.command()
@click.argument("chapter")
@click.option(
    "--vary", multiple=True, required=True, metavar="NAME=A,B,C",
    help="A parameter and its values. Repeat it for a grid of every combination.",
)  # fmt: skip
@parameter_option
@file_option
@out_option
@click.option(
    "--workers", type=click.IntRange(min=1), metavar="N",
    help="Runs at once on this computer.  [default: one a core, at most 4]",
)  # fmt: skip
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster instead.")
def sweep(
    chapter: str,
    vary: tuple[str, ...],
    pairs: tuple[tuple[str, str], ...],
    file: Path | None,
    out: Path,
    workers: int | None,
    scheduler: str | None,
) -> None:
    """Rerun a chapter over a grid of values. Repeat the command to resume."""
    from chlamydia_book.running.grid import read_grid
    from chlamydia_book.running.sweep import sweep as sweep_grid
    from chlamydia_book.running.values import read_request

    if workers and scheduler:
        raise InputError("--workers is for this computer. Leave it out with --scheduler.")
    points = read_grid(read_request(chapter, file), pairs, vary)
    announce(sweep_grid(points, out, report, workers, scheduler))


@commands.command()
@click.argument("file", type=PATH)
@out_option
@click.option(
    "--method", "methods", multiple=True, default=["steady-state"], show_default=True,
    type=click.Choice(["steady-state", "pathway", "both", "targeting", "all"]),
    help="How to estimate. We recommend targeting. Both is the first two.",
)  # fmt: skip
@click.option(
    "--surveys", type=PATH, metavar="FILE", help="Prevalence surveys, for targeting."
)
@click.option("--priors", type=PATH, metavar="FILE", help="Changes to the priors, in YAML.")
@click.option(
    "--draws", type=int, metavar="N",
    help="Random draws.  [default: 10000 for steady-state, 1000 for pathway, "
    "4000 for targeting]",
)  # fmt: skip
@click.option("--seed", default=1, show_default=True, help="Seed of the random numbers.")
@click.option(
    "--column", "columns", multiple=True, metavar="NAME=HEADER",
    help="Your header for a column, as in tests=Specimens. May be repeated.",
)  # fmt: skip
@click.option("--sheet", metavar="NAME", help="The sheet to read in a workbook.")
@click.option("--encoding", metavar="NAME", help="A text file's encoding, such as cp1254.")
@click.option(
    "--population", type=PATH, metavar="FILE", help="The population, if it is apart."
)
@click.option(
    "--population-sheet", metavar="NAME",
    help="The population's sheet: of --population, or else of FILE.",
)  # fmt: skip
@click.option(
    "--where", multiple=True, metavar="HEADER=VALUE",
    help="Keep only these rows, as in Service=All. May be repeated.",
)  # fmt: skip
@click.option(
    "--year", type=int, metavar="YEAR", help="The year of a table that gives none."
)
@click.option(
    "--from-year", type=int, metavar="YEAR",
    help="The year with which trends compare.  [default: the first]",
)  # fmt: skip
@click.option("--keep-draws", is_flag=True, help="Also write every draw, to draws.csv.gz.")
def estimate(
    file: Path,
    out: Path,
    methods: tuple[str, ...],
    surveys: Path | None,
    priors: Path | None,
    draws: int | None,
    seed: int,
    columns: tuple[str, ...],
    population: Path | None,
    where: tuple[str, ...],
    from_year: int | None,
    keep_draws: bool,
    **options: Any,
) -> None:
    """Estimate prevalence and incidence from your own counts.

    FILE is a CSV, TSV, xlsx, xls or ODS table of diagnoses, tests and population by year, sex and
    age group, and optionally by area. It may be laid out as it was published.
    """
    from chlamydia_book.datasets.tables import Reading
    from chlamydia_book.estimation.analysis import plan
    from chlamydia_book.running import estimate as files

    options |= {"names": files.column_names(columns), "where": files.conditions(where)}
    reading = Reading(population=population, **options)
    changes = files.read_priors(priors)
    planned = plan(file, methods, changes, draws, seed, reading, surveys, from_year)
    inputs = [path for path in (file, population, surveys) if path]
    options["from_year"] = from_year
    announce(files.write_estimates(planned, inputs, options, out, report, keep_draws))


@commands.command()
@out_option
def handout(out: Path) -> None:
    """Write notebooks for a class, and a teacher's copy with the solutions."""
    from chlamydia_book.running.handout import write_handout

    write_handout(out)
    click.echo(f"Wrote {out / 'students'} and {out / 'teacher'}")


@commands.command()
def data() -> None:
    """Download and check the authors' data files."""
    from chlamydia_book.datasets import authors

    entries = authors.register()
    for entry in entries:
        authors.locate(entry)
        click.echo(f"checked  {entry.name}")
    click.echo(f"All {len(entries)} files are in {authors.data_folder()}")


def report(line: str) -> None:
    """Print a line at once, above any progress bar."""
    print(line, flush=True)


def announce(page: Path) -> None:
    """Tell the user what to open."""
    click.echo(f"Open {page.expanduser().resolve()}")


def main() -> None:
    """The program's entry point."""
    if sys.getfilesystemencoding() == "ascii":  # then no accented path could be opened
        os.environ["PYTHONUTF8"] = "1"
        os.execv(
            sys.executable, [sys.executable, "-Xutf8", "-m", __package__, *sys.argv[1:]]
        )
    # Fits run side by side, and no result may depend on the number of cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # A polite kill, or a terminal that closes, tidies up as Ctrl-C does, unless under nohup.
    for name in ("SIGTERM", "SIGHUP"):
        if (
            hasattr(signal, name)
            and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN
        ):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    if isinstance(sys.stdout, io.TextIOWrapper):  # a terminal may lack an area's accents
        sys.stdout.reconfigure(errors="backslashreplace")
    collect_seldom()
    sys.exit(commands(prog_name="chlamydia-book"))
