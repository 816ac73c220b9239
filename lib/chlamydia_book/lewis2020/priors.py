"""What is believed about the parameters before the survey is seen."""

from typing import Any, NamedTuple

from chlamydia_book.lewis2020.model import Rates

VAGUE_MEAN = 1000.0  # per year: the exponential prior of f, s, n_U and n_A has rate 0.001
TREATMENT_SHAPE = 14.0  # of the gamma prior of τ


class Priors(NamedTuple):
    """The priors for one sex. Rates are per year."""

    with_symptoms: (
        float  # patients in the study behind p, which is Beta(with + 1, without + 1)
    )
    without_symptoms: float
    clearance_centre: float
    clearance_spread: float
    log_normal_clearance: (
        bool  # if so the spread is that of ln λ; else λ is normal, cut at 0
    )
    treatment_seeking: float = 14.0  # the mean of τ

    def distributions(self) -> Rates:
        """Each parameter's prior, as a SciPy distribution."""
        from scipy import stats  # slow to import, and checking parameters does not need it

        centre, spread = self.clearance_centre, self.clearance_spread
        clearance: Any = (
            stats.lognorm(spread, scale=centre)
            if self.log_normal_clearance
            else stats.truncnorm(-centre / spread, float("inf"), centre, spread)
        )
        vague = stats.expon(scale=VAGUE_MEAN)
        return Rates(
            force_of_infection=vague,
            screening_rate=vague,
            symptomatic_share=stats.beta(self.with_symptoms + 1, self.without_symptoms + 1),
            clearance_rate=clearance,
            treatment_seeking=stats.gamma(
                TREATMENT_SHAPE, scale=self.treatment_seeking / TREATMENT_SHAPE
            ),
            notification_uninfected=vague,
            notification_infected=vague,
        )


# The supplement's section 2.2.1. It rounds the women's spread to 0.071; the code has more digits.
PUBLISHED = {
    "men": Priors(10, 4, 0.42, 0.4, log_normal_clearance=True),
    "women": Priors(26, 89, 0.74, 0.07143, log_normal_clearance=False),
}
