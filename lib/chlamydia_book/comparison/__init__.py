"""The book's two ways to estimate prevalence from counts, set against each other."""
