from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from chlamydia_book.lewis2020 import contours, figures, histograms, reports
from chlamydia_book.lewis2020.priors import PUBLISHED


def test_results_have_the_promised_names(invented_posterior):
    results = reports.medians(
        {n: {"men": invented_posterior} for n in ("main", "notification")}
    )
    assert results["screening_rate.men.town"] == pytest.approx(0.3, rel=0.02)
    assert results["treatment_seeking.men"] == pytest.approx(14, rel=0.02)
    assert results["notification.notification_infected.men"] == pytest.approx(0.1, rel=0.02)


@pytest.mark.parametrize(
    "fault", [{"r_hat": 1.05}, {"effective_size": 90}, {"divergences": 1}]
)
def test_any_one_diagnostic_fails_a_fit(invented_posterior, fault):
    fits = {
        "main": {"men": invented_posterior, "women": replace(invented_posterior, **fault)}
    }
    assert list(reports.diagnostics(fits)["Passes"]) == ["yes", "**no**"]


def test_the_densest_region_of_a_normal_cloud_is_its_95_percent_ellipse():
    x, y = np.random.default_rng(0).normal([[5], [0]], [[2], [0.1]], (2, 20_000))
    across, up, density, level = contours.densest_region(x, y, 0.95)
    area = (density > level).sum() * np.diff(across)[0] * np.diff(up)[0]
    assert area == pytest.approx(np.pi * 2 * 0.1 * stats.chi2(2).ppf(0.95), rel=0.04)


@pytest.mark.slow
def test_axes_grow_to_hold_a_posterior_beyond_the_papers(invented_posterior, survey):
    highest = invented_posterior.summary.loc["force_of_infection", "high"].max()
    panels = histograms.panels(invented_posterior, PUBLISHED["men"], survey.measured("men"))
    assert len(panels.axes) == 8
    assert panels.axes[5].get_xlim()[1] > highest
    assert contours.maps({"men": invented_posterior}).axes[0].get_xlim()[1] > highest


def test_efigure_1_plots_the_published_positivities(survey):
    men, _ = figures.positivity(survey).axes
    np.testing.assert_array_equal(men.lines[0].get_ydata(), [np.nan, 0.055, 0.04, 0.08])
