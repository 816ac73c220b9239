"""Ali et al. 2015: incidence from counts of notifications and tests."""
