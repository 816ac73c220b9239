"""Lewis and White (2020): what the positivity of tests says about prevalence."""
