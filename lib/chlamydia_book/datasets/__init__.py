"""Finding, downloading, checking and reading tables."""
