"""The parameters of looker2015."""

import math
from dataclasses import fields
from typing import Annotated

from pydantic import BeforeValidator

from chlamydia_book.errors import InputError
from chlamydia_book.looker2015.calibration import calibrate
from chlamydia_book.looker2015.model import Inputs
from chlamydia_book.settings.base import ChapterSettings
from chlamydia_book.settings.fields import FRACTION, as_list, parameter, shown

PAPER = Inputs()
MOST_CLASSES = 8  # more would not fit the page's figure and equations
LEAST_SHARE = 0.0001
MOST_PARTNERS = 1000  # a year

Numbers = Annotated[tuple[float, ...], BeforeValidator(as_list)]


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
    class_shares: Numbers = parameter(
        PAPER.class_shares,
        "Share of people in each activity class",
        unit="fractions",
        symbol="r_i",
        form=f"a list of 1 to {MOST_CLASSES} numbers, each at least {LEAST_SHARE}, that add up "
        "to 1, such as '[0.8, 0.2]'",
    )
    partner_rates: Numbers = parameter(
        PAPER.partner_rates,
        "Partners of someone in each activity class",
        unit="per year",
        symbol="c_i",
        form=f"a list with a number from 0 to {MOST_PARTNERS:,} for each class, such as '[1, 6]'",
    )
    women: int = parameter(
        PAPER.women, "Women aged 15 to 24", unit="people", symbol="N_F", ge=100, le=10**9
    )
    men: int = parameter(PAPER.men, "Men aged 15 to 24", unit="people", ge=100, le=10**9)
    pid_risk: float = parameter(
        PAPER.pid_risk,
        "Risk of PID per infection",
        unit=FRACTION,
        symbol=r"p_\text{PID}",
        gt=0,
        lt=1,
    )
    tfi_risk: float = parameter(
        PAPER.tfi_risk, "Risk of TFI per infection", unit=FRACTION, symbol=r"p_\text{TFI}"
    )
    test_cost: float = parameter(
        PAPER.test_cost,
        "Cost of a test, with treatment",
        unit="£",
        symbol="k_T",
        ge=0,
        le=1e4,
    )
    partner_cost: float = parameter(
        PAPER.partner_cost,
        "Cost of tracing, testing and treating a partner",
        unit="£",
        symbol="k_P",
        ge=0,
        le=1e4,
    )
    pid_cost: float = parameter(
        PAPER.pid_cost,
        "Cost of a case of PID",
        unit="£",
        symbol=r"k_\text{PID}",
        ge=0,
        le=1e6,
    )
    tfi_cost: float = parameter(
        PAPER.tfi_cost,
        "Cost of a case of TFI",
        unit="£",
        symbol=r"k_\text{TFI}",
        ge=0,
        le=1e6,
    )
    pid_utility: float = parameter(
        PAPER.pid_utility,
        "Quality of life with PID",
        unit=FRACTION,
        symbol=r"u_\text{PID}",
        lt=1,
    )
    tfi_utility: float = parameter(
        PAPER.tfi_utility, "Quality of life with TFI", unit=FRACTION, symbol=r"u_\text{TFI}"
    )
    pid_years: float = parameter(
        PAPER.pid_years,
        "Time lived with PID",
        unit="years",
        symbol=r"t_\text{PID}",
        gt=0,
        le=80,
    )
    tfi_years: float = parameter(
        PAPER.tfi_years,
        "Time lived with TFI",
        unit="years",
        symbol=r"t_\text{TFI}",
        ge=0,
        le=80,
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
        """Refuse classes that are not a population, and targets that cannot be met."""
        self._check_classes()
        calibrate(self.inputs(), self.prevalence, self.coverage)

    def _check_classes(self) -> None:
        shares, rates = self.class_shares, self.partner_rates
        of_shares = f"Parameter 'class_shares' is '{shown(shares)}'"
        of_rates = f"Parameter 'partner_rates' is '{shown(rates)}'"
        total = sum(shares)
        if not 1 <= len(shares) <= MOST_CLASSES:
            raise InputError(
                f"{of_shares}, but must list from 1 to {MOST_CLASSES} classes."
            )
        if min(shares) < LEAST_SHARE:
            raise InputError(
                f"{of_shares}, but each share must be at least {LEAST_SHARE}. Leave out a "
                "class that holds nobody."
            )
        if not math.isclose(total, 1, abs_tol=1e-8):
            raise InputError(
                f"{of_shares}, which adds up to {total:.10g}. The shares are fractions, and "
                f"must add up to 1, as '{shown([share / total for share in shares])}' does."
            )
        if len(rates) != len(shares):
            raise InputError(
                f"{of_shares} and 'partner_rates' is '{shown(rates)}'. Give both, with one "
                "number for each class."
            )
        if min(rates) < 0 or not 0 < max(rates) <= MOST_PARTNERS:
            raise InputError(
                f"{of_rates}, but each rate must be from 0 to {MOST_PARTNERS:,} a year, and "
                "at least one must be above 0."
            )
