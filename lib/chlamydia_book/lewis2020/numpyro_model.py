"""The priors and the likelihood as a NumPyro model. The chapter shows it as it is."""

from chlamydia_book.arithmetic import Value
from chlamydia_book.compiler import jax, jnp
from chlamydia_book.lewis2020.model import Rates, log_likelihood
from chlamydia_book.lewis2020.priors import TREATMENT_SHAPE, VAGUE_MEAN, Priors

# isort: split
import numpyro
from numpyro import distributions as dist


def survey_model(counts: Value, priors: Priors, notification: Value) -> None:
    """One sex. `counts` has a row for each group and a column for each outcome."""
    vague = dist.Exponential(1 / VAGUE_MEAN)
    share = dist.Beta(priors.with_symptoms + 1, priors.without_symptoms + 1)
    centre, spread = priors.clearance_centre, priors.clearance_spread
    clearance = Either(
        priors.log_normal_clearance,
        dist.LogNormal(jnp.log(centre), spread),
        dist.TruncatedNormal(centre, spread, low=0),
    )
    seeking = dist.Gamma(TREATMENT_SHAPE, TREATMENT_SHAPE / priors.treatment_seeking)

    rates = Rates(
        numpyro.sample("force_of_infection", vague.expand([len(counts)])),
        numpyro.sample("screening_rate", vague.expand([len(counts)])),
        numpyro.sample("symptomatic_share", share),
        numpyro.sample("clearance_rate", clearance),
        numpyro.sample("treatment_seeking", seeking),
        # The main model has no partner notification, so it makes these two zero.
        numpyro.sample("notification_uninfected", vague) * notification,
        numpyro.sample("notification_infected", vague) * notification,
    )
    numpyro.factor("survey", log_likelihood(rates, counts, jnp).sum())


class Either(dist.Distribution):
    """The first of two distributions if a condition holds, and otherwise the second.

    An `if` would have JAX compile a sampler for each sex.
    """

    support = dist.constraints.positive
    pytree_data_fields = ("condition", "options")

    def __init__(self, condition: Value, first: Value, second: Value):
        self.condition, self.options = condition, (first, second)
        super().__init__()

    def sample(self, key: Value, sample_shape: tuple[int, ...] = ()) -> Value:
        """Random draws."""
        first, second = (each.sample(key, sample_shape) for each in self.options)
        return jnp.where(self.condition, first, second)

    def log_prob(self, value: Value, intermediates: Value = None) -> Value:
        """The log density."""
        first, second = (each.log_prob(value) for each in self.options)
        return jnp.where(self.condition, first, second)


def log_terms(
    rates: Rates, counts: Value, priors: Priors, notification: Value
) -> tuple[Rates, Value]:
    """The log prior of each parameter, and the log-likelihood, by `survey_model`."""
    fixed = numpyro.handlers.substitute(survey_model, rates._asdict())
    with numpyro.validation_enabled(False):  # it would be paid for at every step
        sites = numpyro.handlers.trace(fixed).get_trace(counts, priors, notification)
        terms = {name: site["fn"].log_prob(site["value"]) for name, site in sites.items()}
    return Rates(*(terms[name] for name in Rates._fields)), terms["survey"]


@jax.jit
def log_posterior(rates: Rates, counts: Value, priors: Priors) -> Value:
    """The main model's log prior plus its log-likelihood, by `survey_model`."""
    prior, likelihood = log_terms(rates, counts, priors, notification=False)
    main = prior._replace(notification_uninfected=0.0, notification_infected=0.0)
    return sum(map(jnp.sum, main)) + likelihood
