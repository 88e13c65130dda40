PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check

.PHONY: database install test lint paper benchmark pins

database: install
	$(BIN)/sptdb build
	@echo 'Next: . $(BIN)/activate, then sptdb --help'

install: $(VENV)/.runtime

# One thread each for the numerics, as two test processes already run at once.
# Each takes half of the tests in order, and then what the other has not reached.
test: $(VENV)/.dev
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

paper: install
	$(BIN)/python docs/examples/paper.py

benchmark: $(VENV)/.dev
	$(BIN)/python benchmarks/run.py $(ONLY)

# Needs uv. Run it after changing the dependencies in pyproject.toml.
COMPILE := uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate
pins:
	$(COMPILE) pyproject.toml --group setup --group dev --all-extras -o requirements/dev.txt
	$(COMPILE) pyproject.toml --group setup -c requirements/dev.txt -o requirements/runtime.txt

$(VENV)/.created:
	@command -v $(PYTHON) >/dev/null || \
	  { echo "$(PYTHON) was not found: install Python 3.11 or newer, or run make PYTHON=/path/to/python" >&2; exit 2; }
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	  { echo "sptdb needs Python 3.11 or newer, not $$($(PYTHON) -V 2>&1): run make PYTHON=/path/to/python3.11" >&2; exit 2; }
	@$(PYTHON) -c 'import venv, ensurepip' 2>/dev/null || \
	  { echo "$(PYTHON) lacks the venv module: install it (Debian and Ubuntu: apt install python3-venv)" >&2; exit 2; }
	$(PYTHON) -m venv $(VENV)
	@touch $@

$(VENV)/.runtime: $(VENV)/.created requirements/runtime.txt pyproject.toml pipeline/sptdb/version.py
	$(PIP) -r requirements/runtime.txt
	$(PIP) --no-deps --no-build-isolation --editable .
	@$(BIN)/python -m compileall -q pipeline  # as pip does for a wheel, for a quick start
	@touch $@

$(VENV)/.dev: $(VENV)/.runtime requirements/dev.txt
	$(PIP) -r requirements/dev.txt
	@touch $@
