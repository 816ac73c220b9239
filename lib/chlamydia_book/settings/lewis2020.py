"""The parameters of lewis2020."""

from typing import Any

from chlamydia_book.datasets.lewis2020 import MOST_WEIGHT, load
from chlamydia_book.errors import InputError
from chlamydia_book.lewis2020.priors import PUBLISHED, Priors
from chlamydia_book.lewis2020.survey import Survey
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import column_names, parameter

RECONSTRUCTED = "reconstructed"
MEN, WOMEN = PUBLISHED["men"], PUBLISHED["women"]
PATIENTS: dict[str, Any] = {"unit": "patients", "ge": 0, "le": 10_000}
CLEARANCE: dict[str, Any] = {"unit": "per year", "symbol": r"\lambda", "ge": 0.05, "le": 5}


class Settings(ChapterSettings):
    """The source of a value is the paper's supplement unless it says otherwise."""

    chapter = "lewis2020"
    question = "Does the share of positive tests tell us how many are infected?"
    data_keywords = (RECONSTRUCTED,)

    data: str = parameter(
        RECONSTRUCTED,
        "Our reconstruction, or the path of a counts table or of Natsal-3 records",
        source="See Data, below",
    )
    columns: dict[str, str] | None = column_names()
    weight_scale: float = parameter(
        1.0,
        "Multiplies every count before fitting, as if the survey were larger or smaller",
        source="The authors' code leaves the weights as they are",
        ge=0.1,
        le=100,
    )
    men_with_symptoms: int = parameter(
        int(MEN.with_symptoms), "Prior of $p$: infected men with symptoms", **PATIENTS
    )
    men_without_symptoms: int = parameter(
        int(MEN.without_symptoms), "Prior of $p$: infected men without symptoms", **PATIENTS
    )
    women_with_symptoms: int = parameter(
        int(WOMEN.with_symptoms), "Prior of $p$: infected women with symptoms", **PATIENTS
    )
    women_without_symptoms: int = parameter(
        int(WOMEN.without_symptoms),
        "Prior of $p$: infected women without symptoms",
        **PATIENTS,
    )
    clearance_men: float = parameter(
        MEN.clearance_centre, "Prior median of natural clearance in men", **CLEARANCE
    )
    clearance_spread_men: float = parameter(
        MEN.clearance_spread,
        "Prior standard deviation of log clearance in men",
        ge=0.01,
        le=1.5,
    )
    clearance_women: float = parameter(
        WOMEN.clearance_centre, "Prior centre of natural clearance in women", **CLEARANCE
    )
    clearance_spread_women: float = parameter(
        WOMEN.clearance_spread,
        "Prior standard deviation of clearance in women",
        unit="per year",
        source="The authors' code; the supplement rounds it",
        ge=0.01,
        le=1.5,
    )
    treatment_seeking: float = parameter(
        MEN.treatment_seeking,
        "Prior mean of the rate at which people with symptoms are treated",
        unit="per year",
        symbol=r"\tau",
        ge=0.5,
        le=100,
    )
    draws: int = parameter(
        9000,
        "Posterior draws in each fit",
        source="The authors' code",
        neutral=True,
        ge=1000,
        le=100_000,
    )

    def priors(self) -> dict[str, Priors]:
        """The priors of each sex."""
        return {
            sex: published._replace(
                with_symptoms=getattr(self, f"{sex}_with_symptoms"),
                without_symptoms=getattr(self, f"{sex}_without_symptoms"),
                clearance_centre=getattr(self, f"clearance_{sex}"),
                clearance_spread=getattr(self, f"clearance_spread_{sex}"),
                treatment_seeking=self.treatment_seeking,
            )
            for sex, published in PUBLISHED.items()
        }

    def survey(self) -> Survey:
        """The data that `data` names."""
        return load(self.user_path(), self.columns)

    def check(self) -> None:
        """Refuse a file that cannot be read or fitted."""
        if self.user_path():
            largest = self.survey().counts.sum(axis=1).max()
            if largest * self.weight_scale > MOST_WEIGHT:
                raise InputError(
                    f"Parameter 'weight_scale' is {self.weight_scale:g}, which takes a group of "
                    f"{largest:,.0f} past the limit of {MOST_WEIGHT:,}. Lower it."
                )
        elif self.columns:
            raise InputError(
                "Parameter 'columns' names the headers of your own file, but 'data' is "
                f"'{self.data}'. Give the file's path as 'data', or leave 'columns' out."
            )
