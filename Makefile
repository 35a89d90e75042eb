# Each target sets up its own environment in .venv. For another Python: make test PYTHON=python3.13
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PYTEST := pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: install all-figures readme-figures test test-lowest bench clean

install: $(VENV)/.installed

all-figures: $(VENV)/.installed
	$(BIN)/debtrec figures

readme-figures: $(VENV)/.installed
	$(BIN)/debtrec figures case2a_phase --format png --dpi 110 --out outputs/readme
	$(BIN)/debtrec phase case2a --vary "ltv_rule=none,ltv * 0.9 ** rounds" --format png --dpi 130 --out outputs/readme
	mv outputs/readme/case2a_phase_vary-*.png outputs/readme/case2a_rule.png

# ALL=1 adds the slow tests, and gives each property test three times the examples.
test: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
ifdef ALL
	$(BIN)/$(PYTEST)
else
	HYPOTHESIS_PROFILE=$${HYPOTHESIS_PROFILE:-quick} $(BIN)/$(PYTEST) -m "not slow"
endif

# The oldest versions that pyproject.toml allows. They have wheels for Python 3.11.
test-lowest:
	$(PYTHON) -m venv --clear .venv-lowest
	sed -n 's/.*"\([a-z][a-z-]*\)\(\[.*\]\)\{0,1\}>=\([0-9.]*\)".*/\1==\3/p' pyproject.toml \
		| grep -v hatchling > .venv-lowest/floors.txt
	.venv-lowest/bin/pip install --quiet -c .venv-lowest/floors.txt -e '.[dev]'
	.venv-lowest/bin/$(PYTEST)

bench: $(VENV)/.installed-dev
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[bench]'
	$(BIN)/python tests/benchmarks/run.py

clean:
	rm -rf .venv .venv-lowest .mypy_cache .pytest_cache .ruff_cache .hypothesis

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[explore]'
	$(BIN)/python -m compileall -q debtrec
	touch $@

$(VENV)/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[dev]'
	$(BIN)/python -m compileall -q debtrec
	touch $@ $(VENV)/.installed
