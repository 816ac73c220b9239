PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed
# A notebook's cells must stay on one worker, in order.
PYTEST := $(BIN)/pytest -n 2 --dist loadfile

.PHONY: book test check thorough bench store worlds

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
