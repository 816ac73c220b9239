"""Prevalence from routine counts when testing is targeted: the book's own method."""
