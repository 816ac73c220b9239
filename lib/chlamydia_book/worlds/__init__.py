"""Simulated populations whose prevalence is known, and the scores of the methods on them."""
