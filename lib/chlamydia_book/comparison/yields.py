"""Diagnoses a year for each person infected, when infection is rare and tests are perfect.

A method divides diagnoses by the yield that it believes in. So the true yield over the
believed one is its estimate over the true prevalence.
"""

from chlamydia_book.arithmetic import Value


def continuous(
    tests: Value, symptomatic: Value, clearance: Value, targeting: Value = 1
) -> Value:
    """At steady state in continuous time, from T, p, γ and η. Symptoms are treated at once."""
    return (targeting * tests + symptomatic * clearance) / (1 - symptomatic)


def yearly(tests: Value, symptomatic: Value, persistence: Value) -> Value:
    """In the pathway model's yearly tree. `persistence` is u, the chance of not clearing."""
    unscreened = 1 - tests
    found = tests + symptomatic * unscreened * (1 - persistence)
    return found / ((1 - symptomatic) * persistence * unscreened)
