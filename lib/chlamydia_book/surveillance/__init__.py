"""Lewis and White (2017, 2018): prevalence and incidence from counts of tests and diagnoses."""
