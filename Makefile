PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# A notebook's cells must stay on one worker, in order.
PYTEST := $(BIN)/pytest -n 2 --dist loadfile

.PHONY: book test check thorough oldest bench store worlds

book: $(INSTALLED)
	$(BIN)/chlamydia-book build

test: $(INSTALLED)
	$(PYTEST) --nbval --nbval-current-env --nbval-sanitize-with tests/nbval.cfg -m "not thorough"

check: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(PYTEST) -q tests -m "not slow and not thorough"

thorough: $(INSTALLED)
	$(PYTEST) tests -m thorough

# The quick tests and a sweep, with the oldest version that each range allows.
oldest: $(INSTALLED)
	$(PYTHON) -m venv .venv/oldest
	$(BIN)/python tests/versions.py > .venv/oldest.txt
	.venv/oldest/bin/pip install --quiet -c .venv/oldest.txt -e ".[test]"
	.venv/oldest/bin/pytest -n 2 -q tests -m "not slow and not thorough"
	.venv/oldest/bin/chlamydia-book sweep looker2015 --vary quick=true --out .venv/oldest/sweep
	test -f .venv/oldest/sweep/sweep.png

bench: $(INSTALLED)
	$(BIN)/python tests/benchmarks/run.py $(ONLY)

# Executes chapters and saves their outputs in chapters/, ready to commit.
store: $(INSTALLED)
	$(BIN)/python -m chlamydia_book.running.store $(ONLY)

# Remakes data/targeting/stisim.csv. STIsim is large, and nothing else needs it.
worlds: $(INSTALLED)
	$(BIN)/pip install --quiet -r requirements.txt -e ".[worlds]"
	STARSIM_INSTALL_FONTS=0 $(BIN)/python -m chlamydia_book.worlds.agents

$(INSTALLED): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -r requirements.txt -e ".[test]"
	touch $@
