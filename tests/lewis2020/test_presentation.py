from dataclasses import replace

import numpy as np
import pytest
from matplotlib.text import Text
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


@pytest.mark.parametrize(
    ("values", "pattern", "text"),
    [
        ([2.26, 1.34], ".1f", "1.3 to 2.3"),
        ([1.01, 1.04], ".1f", "1.0"),
        ([-0.001, 0.002], "+.0%", "0%"),
        ([-0.1, 0.2], "+.0%", "−10% to +20%"),
    ],
)
def test_a_span_has_no_repeated_end_and_no_signed_zero(values, pattern, text):
    assert reports.span(values, pattern) == text


def test_positivity_overstates_only_by_a_gap_that_shows():
    words = [reports.direction(factor) for factor in (0.9, 1.01, 1.2)]
    assert words == ["understates", "is close to", "overstates"]


@pytest.mark.parametrize("name", ["[c](d.md)", "$x$", r"\$a_b^{", "Inner city, north side"])
def test_a_figure_draws_a_groups_name_as_typed(name):
    label = Text(text=figures.group_label(name))
    assert label._preprocess_math(label.get_text()) == (f"Group {name}", False)


def test_long_names_that_begin_alike_keep_labels_of_their_own():
    names = [f"People who live in the {side} of the county" for side in ("north", "south")]
    assert [figures.group_label(name).replace("\n", " ") for name in names] == [
        f"Group {name}" for name in names
    ]
