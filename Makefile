# Each target installs what it needs into .venv. ARGS goes to its last command:
#   make book ARGS="--profile quick --seed 7"

PYTHON ?= $(shell python3.11 -c "" 2>/dev/null && echo python3.11 || echo python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

.PHONY: book data pdf record test pytest lint bench clean

book: .venv/.has-book
	$(BIN)/pvrepro build $(ARGS)

data: .venv/.has-book
	$(BIN)/pvrepro data fetch $(ARGS)

pdf: .venv/.has-pdf
	$(BIN)/pvrepro build --pdf $(ARGS)

record: .venv/.has-book
	$(BIN)/python -m pvrepro.publishing.recording $(ARGS)

test: lint pytest

pytest: .venv/.has-test
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile $(ARGS)

lint: .venv/.has-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/oxlint --deny-warnings book/_static pvrepro tests/book

bench: .venv/.has-bench .venv-mealpy/.ready .venv-evosax/.ready
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf _build book/chapters

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "pvrepro needs Python 3.11 or later: make PYTHON=/path/to/python3.11")'
	$(PYTHON) -m venv .venv

.venv/.has-book: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; the first time, this takes a few minutes."
	$(INSTALL) -e .
	@touch $@

.venv/.has-test .venv/.has-bench .venv/.has-pdf: .venv/.has-%: pyproject.toml constraints.txt | $(BIN)/python
	@echo "Installing into .venv; the first time, this takes a few minutes."
	$(INSTALL) -e ".[$*]"
	@touch .venv/.has-book $@

# A peer gets an environment of its own: mealpy pins an old NumPy, and evosax brings JAX.
PACKAGES_mealpy := mealpy==3.0.3 numba
PACKAGES_evosax := evosax==0.3.2 jax==0.10.2

.venv-%/.ready:
	$(PYTHON) -m venv .venv-$*
	.venv-$*/bin/python -m pip install --quiet --disable-pip-version-check $(PACKAGES_$*)
	@touch $@
