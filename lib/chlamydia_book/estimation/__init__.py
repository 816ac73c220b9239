"""Prevalence and incidence from a user's own counts, by either of the book's methods."""
