PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
READY := $(VENV)/.ready
# Marks an environment that make began and did not finish, so that the next try starts afresh.
UNFINISHED := $(VENV)/.unfinished

.PHONY: report test summary lab bench released reference setup lock

# Run the notebooks and build the report: make report [ONLY=fontes2024] [SCALE=smoke] [JOBS=2]
report: $(READY)
	$(BIN)/unecho run $(ONLY) $(if $(SCALE),--scale $(SCALE)) $(if $(JOBS),--jobs $(JOBS))

# Shown in the summary besides each work's key figure.
KEY_FIGURES := apply/demultiple:detail

# Renew the committed summary, from a full standard run. It needs the field data.
summary: $(READY)
	$(BIN)/unecho data --fetch
	$(BIN)/unecho run
	$(BIN)/unecho summary reports $(KEY_FIGURES)

test: $(READY)
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2 --dist worksteal

lab: $(READY)
	$(BIN)/jupyter lab --ServerApp.root_dir=. notebooks/start.ipynb

# Run on an idle machine: make bench [ONLY=radon]
bench: $(READY)
	$(BIN)/python -m benchmarks $(ONLY)

# The released notebooks, results, labels and weights, on today's package. It needs git's history.
released: $(READY)
	$(BIN)/python -m benchmarks.compatibility

reference: $(READY)
	$(BIN)/unecho reference

setup: $(READY)

$(READY): requirements.lock pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15) and "unecho needs Python 3.11 to 3.14: make PYTHON=python3.11")'
	if [ -e $(UNFINISHED) ]; then rm -rf $(VENV); fi
	[ -e $(VENV) ] || { mkdir -p $(VENV) && touch $(UNFINISHED); }
	$(BIN)/python -m pip --version > /dev/null 2>&1 || $(PYTHON) -m venv $(VENV)
	$(if $(TORCH_INDEX),$(BIN)/python -m pip install --quiet --index-url $(TORCH_INDEX) $$(grep '^torch==' requirements.lock))
	$(BIN)/python -m pip install --quiet --requirement requirements.lock
	$(BIN)/python -m pip install --quiet --no-deps --no-build-isolation --editable .
	rm -f $(UNFINISHED)
	touch $@

# Resolve pyproject.toml's ranges afresh, keeping torch at its tested version.
lock:
	$(PYTHON) -m venv --clear .lock-venv
	.lock-venv/bin/python -m pip install --quiet torch==2.13.0 --editable '.[dev,cluster]'
	.lock-venv/bin/python -m pip freeze --exclude-editable | sed 's/+cpu$$//' > requirements.lock
	rm -r .lock-venv
