import numpy as np
import pytest

from chlamydia_book.looker2015 import uncertainty
from support import reference

OUR_NAMES = {
    "cost_test": "test_cost",
    "cost_pn": "partner_cost",
    "cost_pid": "pid_cost",
    "cost_tfi": "tfi_cost",
    "m_pid": "pid_years",
    "m_tfi": "tfi_years",
    "t_tfi": "tfi_years",
    "u_tfi": "tfi_utility",
    "prevalence_target": "prevalence",
    "delta": "clearance_rate",
    "epsilon": "assortativity",
    "seek": "treatment_seeking",
    "pos_pn": "partner_positivity",
    "d_treated": "treated_share",
    "pne": "partners_notified",
}


def test_tornado_matches_the_reference(baseline):
    ours = uncertainty.tornado(baseline)
    for row in reference("looker2015/tornado").itertuples():
        found = ours.loc[OUR_NAMES.get(row.parameter, row.parameter)]
        assert (found.at_low, found.at_high) == pytest.approx(
            (row.icer_at_low, row.icer_at_high), rel=1e-6
        )
        assert found.printed == (row.range_source == "table")


def test_thresholds_match_the_reference(baseline):
    for row in reference("looker2015/thresholds").itertuples():
        name = OUR_NAMES.get(row.parameter, row.parameter)
        limits = (0.001, 1 if row.value < 1 else 50)
        found = uncertainty.threshold(baseline, name, row.willingness_to_pay, limits)
        assert found == pytest.approx(row.value, rel=1e-6)


@pytest.mark.parametrize("tier", ["A", "B"])
def test_probabilistic_analysis_matches_within_monte_carlo_error(baseline, tier):
    draws = 5000
    sample = uncertainty.sample(baseline, draws, np.random.default_rng(7), wide=tier == "B")
    options = uncertainty.strategies(sample, extra_partners=0.6)
    pairs = ["baseline_vs_no_testing", "baseline_vs_seeking_only", "pne1_vs_baseline"]
    singles = ["no_testing", "seeking_only", "baseline", "baseline_pne1"]
    increments = dict(zip(pairs, uncertainty.comparisons(options).values(), strict=True))

    def ours(row):
        price = np.array([row.willingness_to_pay])
        match row.statistic:
            case "mean_incremental_cost":
                return increments[row.comparison][0].mean()
            case "mean_qalys_gained":
                return increments[row.comparison][1].mean()
            case "probability_cost_effective":
                return uncertainty.acceptability(options, price).iloc[
                    0, pairs.index(row.comparison)
                ]
            case "probability_best_of_four":
                return uncertainty.chance_of_being_best(options, price).iloc[
                    0, singles.index(row.comparison)
                ]
            case "evpi_per_year":
                return uncertainty.value_of_information(options, price).iloc[0]

    for row in reference("looker2015/psa").query("tier == @tier").itertuples():
        allowed = max(4 * row.sd_per_draw * np.sqrt(1 / draws + 1 / row.draws), 0.003)
        assert ours(row) == pytest.approx(row.value, abs=allowed), row
