"""The parameters of ali2015."""

from typing import Any

from chlamydia_book.ali2015.counts import Counts
from chlamydia_book.ali2015.paper import YEARS
from chlamydia_book.ali2015.priors import MODEL_ERROR, Priors
from chlamydia_book.datasets import ali2015 as datasets
from chlamydia_book.datasets.counts import read_counts
from chlamydia_book.datasets.tables import Reading
from chlamydia_book.errors import InputError
from chlamydia_book.settings.base import AUTHORS, ChapterSettings
from chlamydia_book.settings.fields import FRACTION, Group, column_names, parameter

TABLE_S1 = Priors()
Prior = Any  # left to `Priors.but`, whose message gives both forms


def _constant(meaning: str, symbol: str) -> Any:
    return parameter(
        None, f"{meaning}: [α, β] of a beta prior, or one value", symbol=symbol
    )


class PriorChanges(Group):
    """Any that is left out stays as in Table S1. `Priors.but` checks the ranges."""

    attendance: Prior = _constant("Someone with symptoms seeks care", "v")
    testing: Prior = _constant("Someone who seeks care is tested", "w")
    sensitivity: Prior = _constant("An infected person tests positive", "e")
    false_positive: Prior = _constant("An uninfected person tests positive", "f")
    reporting: Prior = _constant("A test is reported", "r")
    asymptomatic_men: Prior = _constant("A man's infection has no symptoms", "a")
    asymptomatic_women: Prior = _constant("A woman's infection has no symptoms", "a")
    natural_clearance: Prior = _constant("An infection clears within a year", "c_n")
    antibiotic_clearance: Prior = _constant("Other antibiotics cure it", "c_a")
    infection_mean: float | None = parameter(None, "Prior mean of logit $p$")
    screening_mean: float | None = parameter(None, "Prior mean of logit $s$")
    field_variance: float | None = parameter(None, "Prior variance of each logit")
    field_range: float | None = parameter(None, "Range of their covariance", unit="years")


class Settings(ChapterSettings):
    """The defaults are the paper's model, priors and years."""

    chapter = "ali2015"
    question = "How many infections lie behind the ones that are notified?"
    collections = ("ali",)

    data: str = parameter(
        AUTHORS,
        "The authors' files, our simulated example, or the path of your counts table",
        source="See Data, below",
    )
    columns: dict[str, str] | None = column_names()
    last_year: int = parameter(
        YEARS[-1],
        "Last year to fit; a table of your own is fitted whole",
        source="The paper",
        ge=YEARS[0],
        le=datasets.RELEASES[-1],
    )
    model_error: float = parameter(
        MODEL_ERROR,
        "How far a large count may lie from the model's mean",
        unit=FRACTION,
        symbol=r"\sigma",
        source="Assumed; the paper's fit is within 5% on average",
        ge=0.01,
    )
    full_ageing: bool = parameter(
        False,
        "Everyone infected ages at the same pace",
        source="Not so in the authors' code",
    )
    priors: PriorChanges | None = parameter(
        None, "Changes to the priors, by name", source="Table S1, below"
    )

    def chosen_priors(self) -> Priors:
        """Table S1, with any changes."""
        return TABLE_S1.but(
            self.priors.model_dump(exclude_none=True) if self.priors else {}
        )

    def counts(self) -> Counts:
        """The counts that `data` names."""
        if path := self.user_path():
            return Counts.from_table(datasets.user_table(path, self.columns))
        source = datasets.example_table if self.simulated else datasets.authors_table
        return Counts.from_table(source(self.last_year))

    def remarks(self) -> tuple[list[str], list[str]]:
        """What was done in reading the user's table, and what looks wrong in it."""
        if not (path := self.user_path()):
            return [], []
        table = read_counts(path, Reading(self.columns or {}))
        return table.notes, table.doubts

    def check(self) -> None:
        """Refuse bad priors, years that the data lack, and a table that cannot be fitted."""
        self.chosen_priors()
        if self.user_path():
            if self.last_year != YEARS[-1]:
                raise InputError(
                    f"Parameter 'last_year' is {self.last_year}, but a table of your own is "
                    "fitted whole. Leave it out, and remove any unwanted rows from the table."
                )
            self.counts()
        elif self.columns:
            raise InputError(
                "Parameter 'columns' names the headers of your own file, but 'data' is "
                f"'{self.data}'. Give the file's path as 'data', or leave 'columns' out."
            )
        elif self.simulated and self.last_year > YEARS[-1]:
            raise InputError(
                f"Parameter 'last_year' is {self.last_year}, but the example ends in "
                f"{YEARS[-1]}. Lower it, or use the authors' data."
            )
