PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
READY := $(VENV)/.installed
LOWEST := $(VENV)/lowest
LOWEST_PYTHON := $(LOWEST)/$(notdir $(BIN))/python

.PHONY: demo test test-lowest lint docs

demo: $(READY)
	$(BIN)/ldbg samples/first_digit.asm --n 7

test: $(READY)
	$(BIN)/python -m pytest -q -n auto

test-lowest: $(LOWEST)/.installed
	$(LOWEST_PYTHON) -m pytest -q -n auto tests/cli tests/tui
	$(LOWEST_PYTHON) -m pytest -q -n auto tests/loda/test_native.py tests/native

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict
	$(BIN)/lint-imports

docs: $(READY)
	$(BIN)/python docs/refresh.py

$(READY): pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable ".[dev,native]"
	touch $@

$(LOWEST)/.installed: $(READY) .ci/lowest.py
	$(PYTHON) -m venv --clear $(LOWEST)
	$(BIN)/python .ci/lowest.py > $(LOWEST)/constraints.txt
	$(LOWEST_PYTHON) -m pip install --quiet --disable-pip-version-check --no-compile \
		--constraint $(LOWEST)/constraints.txt --editable ".[dev,native]"
	touch $@
