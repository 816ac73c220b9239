"""The parameters of looker2015."""

from dataclasses import fields

from chlamydia_book.looker2015.calibration import calibrate
from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, parameter

PAPER = Inputs()


class Settings(ChapterSettings):
    """The source of a value is the paper's Table 1 unless it says otherwise."""

    chapter = "looker2015"
    question = "Is chlamydia testing worth its cost?"

    prevalence: float = parameter(
        0.044, "Target: share infected", unit=FRACTION, symbol="P", ge=0.001, lt=1
    )
    coverage: float = parameter(
        0.168, "Target: all tests per person per year", unit=FRACTION, symbol="T", gt=0
    )
    partners_notified: float = parameter(
        PAPER.partners_notified, "Partners tested per treated case", symbol="n", ge=0, le=5
    )
    treatment_seeking: float = parameter(
        PAPER.treatment_seeking,
        "Rate at which the infected seek treatment",
        unit="per year",
        symbol="s",
        gt=0,
        le=5,
    )
    treated_share: float = parameter(
        PAPER.treated_share, "Positives who are treated", unit=FRACTION, symbol="D", ge=0.1
    )
    seeker_positivity: float = parameter(
        PAPER.seeker_positivity,
        "Treatment seekers who are infected",
        unit=FRACTION,
        symbol=r"\pi_s",
        gt=0,
    )
    partner_positivity: float = parameter(
        PAPER.partner_positivity,
        "Tested partners who are infected",
        unit=FRACTION,
        symbol=r"\pi_p",
        gt=0,
    )
    clearance_rate: float = parameter(
        PAPER.clearance_rate,
        "Natural recovery",
        unit="per year",
        symbol=r"\delta",
        gt=0,
        le=5,
    )
    assortativity: float = parameter(
        PAPER.assortativity,
        "Partnerships kept within one's class",
        unit=FRACTION,
        symbol=r"\epsilon",
    )
    women: int = parameter(
        PAPER.women, "Women aged 15 to 24", unit="people", ge=100, le=10**9
    )
    men: int = parameter(PAPER.men, "Men aged 15 to 24", unit="people", ge=100, le=10**9)
    pid_risk: float = parameter(
        PAPER.pid_risk, "Risk of PID per infection", unit=FRACTION, gt=0, lt=1
    )
    tfi_risk: float = parameter(PAPER.tfi_risk, "Risk of TFI per infection", unit=FRACTION)
    test_cost: float = parameter(
        PAPER.test_cost, "Cost of a test, with treatment", unit="£", ge=0, le=1e4
    )
    partner_cost: float = parameter(
        PAPER.partner_cost,
        "Cost of tracing, testing and treating a partner",
        unit="£",
        ge=0,
        le=1e4,
    )
    pid_cost: float = parameter(
        PAPER.pid_cost, "Cost of a case of PID", unit="£", ge=0, le=1e6
    )
    tfi_cost: float = parameter(
        PAPER.tfi_cost, "Cost of a case of TFI", unit="£", ge=0, le=1e6
    )
    pid_utility: float = parameter(
        PAPER.pid_utility, "Quality of life with PID", unit=FRACTION, lt=1
    )
    tfi_utility: float = parameter(
        PAPER.tfi_utility, "Quality of life with TFI", unit=FRACTION
    )
    pid_years: float = parameter(
        PAPER.pid_years, "Time lived with PID", unit="years", gt=0, le=80
    )
    tfi_years: float = parameter(
        PAPER.tfi_years, "Time lived with TFI", unit="years", ge=0, le=80
    )
    extra_partners: float = parameter(
        0.6,
        "Rise in partners tested, in the improved strategy",
        source="To one partner, as in the abstract",
        neutral=True,
        ge=0.01,
        le=5,
    )
    willingness_to_pay: float = parameter(
        30_000.0,
        "What a QALY is worth",
        unit="£",
        source="Top of the abstract's range",
        neutral=True,
        ge=1000,
        le=1e6,
    )
    discount_rate: float = parameter(
        0.035,
        "Yearly discount, used for time to benefit",
        unit=FRACTION,
        source="Assumed",
        neutral=True,
    )

    def inputs(self) -> Inputs:
        """The model's inputs, before calibration."""
        names = {field.name for field in fields(Inputs)}
        return Inputs(**self.model_dump(include=names))

    def check(self) -> None:
        """Refuse targets that no transmission probability and rate of testing can meet."""
        calibrate(self.inputs(), self.prevalence, self.coverage)
