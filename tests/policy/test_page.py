"""What the page says and warns, as stored and at the far ends of its ranges."""

import re

import pytest

import pages
from chlamydia_book import record
from chlamydia_book.locations import notebook_path
from chlamydia_book.policy.models import LABELS
from chlamydia_book.running.execute import read_notebook
from chlamydia_book.smid2018 import checks, solver
from chlamydia_book.smid2018.fitting import Fit
from support import reference

on_england = pytest.mark.authors_files("smid")


def test_the_stored_run_has_every_result_and_no_warning():
    stored = record.read_record(read_notebook(notebook_path("policy")))
    expected = reference("policy/changes").query("years == 3").set_index("model")["change"]
    assert stored.warnings == []
    for name in LABELS:
        # A posterior's median is near the answer at its mean, but is not the same thing.
        gap = 0.015 if name.startswith("smid") else 0.002
        assert stored.results[f"change.{name}"] == pytest.approx(expected[name], abs=gap)
        low, high = (stored.results[f"change.{name}.{end}"] for end in ("low", "high"))
        assert low < expected[name] < high
        assert stored.results[f"cost_per_qaly.{name}"] > 30_000


def test_dorey_is_marked_in_every_paragraph_row_and_slider_that_names_it():
    shown = []
    for cell in read_notebook(notebook_path("policy")).cells:
        shown += [cell.source] * (cell.cell_type == "markdown")
        for output in cell.get("outputs", []):
            shown += [output.data.get(kind, "") for kind in ("text/markdown", "text/html")]
            shown.append(output.metadata.get("image/png", {}).get("alt", ""))
    named = [line for line in "\n".join(shown).splitlines() if "Dorey" in line]
    assert len(named) > 8
    assert [line for line in named if not re.search("[Rr]etracted", line)] == []


@pytest.mark.thorough
def test_no_extra_tests_change_nothing_and_have_no_price():
    page = pages.rerun("policy", extra_tests=0, data="example")
    assert [page.results[f"change.{name}"] for name in LABELS] == [0] * 6
    assert not any(
        name.startswith(("cost_per_qaly", "trial_size")) for name in page.results
    )
    assert "every model predicts no change" in page.summary
    assert "fitted to simulated data" in page.text and "worth having" not in page.text
    assert page.warnings == []


@pytest.mark.thorough
@on_england
def test_the_deepest_cut_for_longest_raises_prevalence_and_is_warned_of():
    page = pages.rerun("policy", extra_tests=-0.5, years=20, trial_prevalence=0.3)
    assert all(page.results[f"change.{name}"] > 0 for name in LABELS)
    assert "50 fewer tests" in page.summary and "higher** than" in page.summary
    assert "the tests that the cut would end **cost" in page.summary
    assert "past 100%" in page.text and "make a smaller one" in page.text
    (warning,) = page.warnings
    assert "0.12 in Looker" in warning and "retracted" in warning


@pytest.mark.thorough
@on_england
def test_free_tests_for_everyone_save_money():
    page = pages.rerun(
        "policy", extra_tests=1, years=20, test_cost=0, cluster_correlation=1
    )
    assert all(page.results[f"cost_per_qaly.{name}"] < 0 for name in LABELS)
    assert "**save money and gain health**" in page.summary
    assert "over 99% lower" in page.summary and "per QALY" not in page.summary
    assert page.warnings == []


@pytest.mark.thorough
@on_england
def test_a_cheaper_test_and_more_pid_split_the_models():
    page = pages.rerun(
        "policy", years=10, test_cost=30, pid_risk=0.6, likelihood="log_normal", seed=2
    )
    assert re.search("worth having in (one|two|three|four) of the five", page.summary)
    assert page.results["reversal.model"] > 0.1 and "neither the choice" not in page.text


@pytest.mark.thorough
def test_the_least_change_reads_well_and_a_failed_fit_is_warned_of(monkeypatch):
    monkeypatch.setattr(Fit, "enough", property(lambda fit: fit.variant != 2))
    monkeypatch.setattr(
        checks, "poor_fit", lambda fit, _: ["Model 3 fits poorly."] * (fit.variant == 3)
    )
    page = pages.rerun("policy", extra_tests=1e-6, years=1, discount_rate=1, data="example")
    sampler, misfit = page.warnings
    assert "gave up on Smid 2" in sampler and misfit == "Smid's model 3 fits poorly."
    assert "After one year" in page.summary and "over a million" in page.text


@pytest.mark.thorough
@on_england
def test_a_full_run_keeps_its_verdicts_with_another_seed_and_stays_lean(monkeypatch):
    solve, solved = solver.solve, []

    def counting(system, *plan):
        solved.append(system.parameters.immunity.size)
        return solve(system, *plan)

    monkeypatch.setattr(solver, "solve", counting)
    page = pages.rerun("policy", quick=False, seed=3)
    assert "worth having in none of the five" in page.summary
    assert "so the choice of model matters more" in page.text and page.warnings == []
    # Runs of Smid's model take most of the time of both chapters, and its own makes 65,000.
    assert sum(solved) < 20_000
