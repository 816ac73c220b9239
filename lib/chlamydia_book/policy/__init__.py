"""One change in screening, put to every transmission model and set beside the trials."""
