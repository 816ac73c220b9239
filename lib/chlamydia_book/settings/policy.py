"""The parameters of policy."""

from typing import Literal

from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, parameter

LOOKER = "Looker and colleagues' Table 1"
PEOPLE = 100_000  # aged 15 to 24, with Looker's share of women


class Settings(ChapterSettings):
    """All are neutral, since there is no paper whose numbers a change could set aside."""

    chapter = "policy"
    question = "What would more screening do?"
    collections = ("smid",)

    extra_tests: float = parameter(
        0.07,
        "Screening tests added for each person aged 15 to 24; negative for a cut",
        unit="per year",
        symbol="x",
        source="The gap between the arms of the Australian trial",
        neutral=True,
        ge=-0.5,
        le=1,
    )
    years: int = parameter(
        3,
        "How far ahead to look",
        unit="years",
        source="The length of that trial",
        neutral=True,
        ge=1,
        le=20,
    )
    test_cost: float = parameter(
        Inputs.test_cost,
        "Cost of a test, with treatment",
        unit="£",
        source=LOOKER,
        neutral=True,
        ge=0,
        le=1e4,
    )
    pid_risk: float = parameter(
        Inputs.pid_risk,
        "Risk of PID per infection in a woman",
        unit=FRACTION,
        source=LOOKER,
        neutral=True,
        lt=1,
        gt=0,
    )
    tfi_years: float = parameter(
        Inputs.tfi_years,
        "Time lived with tubal factor infertility",
        unit="years",
        source=LOOKER,
        neutral=True,
        ge=0,
        le=80,
    )
    discount_rate: float = parameter(
        0.035,
        "Yearly discount on costs and QALYs",
        unit=FRACTION,
        source="Assumed",
        neutral=True,
    )
    willingness_to_pay: float = parameter(
        30_000.0,
        "What a QALY is worth",
        unit="£",
        source="Top of the range in Looker and colleagues' abstract",
        neutral=True,
        ge=1000,
        le=1e6,
    )
    trial_prevalence: float = parameter(
        0.046,
        "Prevalence in the control arm of a planned trial",
        unit=FRACTION,
        source="The Australian trial's first survey",
        neutral=True,
        ge=0.001,
        le=0.3,
    )
    cluster_size: int = parameter(
        80,
        "People surveyed in each town of that trial",
        unit="people",
        symbol="m",
        source="About the Australian trial's",
        neutral=True,
        ge=1,
        le=100_000,
    )
    cluster_correlation: float = parameter(
        0.005,
        "Correlation of infection between two people of one town",
        unit=FRACTION,
        symbol=r"\rho",
        source="Assumed",
        neutral=True,
    )
    likelihood: Literal["code", "log_normal", "persistent"] = parameter(
        "code",
        "The likelihood with which Smid's models are fitted, as in their chapter",
        source="The first is the authors', the others ours",
        neutral=True,
    )
    data: Literal["authors", "example"] = parameter(
        "authors",
        "What Smid's models are fitted to: the authors' files, or a simulated example",
        neutral=True,
    )

    def prices(self) -> Inputs:
        """Looker's costs and harms, with this run's changes, for 100,000 people."""
        given = Inputs(**self.model_dump(include={"test_cost", "pid_risk", "tfi_years"}))
        return given.scaled(PEOPLE / (given.women + given.men), "women", "men")
