PYTHON ?= python3
BIN := .venv/bin
COMPILE := $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 \
	--generate-hashes --no-annotate --custom-compile-command "make lock"

.PHONY: setup run test lint generate evidence lock

# Where PYTHONDONTWRITEBYTECODE is set, each process would otherwise compile the sources again.
setup: .venv/installed
	@$(BIN)/python -m compileall -q core store service worker migrations

$(BIN)/uv:
	@$(PYTHON) -c 'import sys; sys.exit("Shearbook needs Python 3.11 or later." if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet uv

.venv/installed: pyproject.toml requirements-dev.lock | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --require-hashes -r requirements-dev.lock
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --editable .
	$(BIN)/uv pip check --quiet --python $(BIN)/python
	touch $@

run: setup
	$(BIN)/shearbook serve --demo $(ARGS)

test: setup
	$(BIN)/python -m pytest --numprocesses 3 --dist loadfile $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

generate: setup
	$(BIN)/python -m tests.generated

# Twice, because the second run counts the tests below the capacities that the first run fits.
evidence: setup
	$(BIN)/python -m shearbook.validation.fitting $(DATA)
	$(BIN)/python -m shearbook.validation.fitting $(DATA)

lock: | $(BIN)/uv
	$(COMPILE) --output-file requirements.lock $(ARGS)
	$(COMPILE) --group dev --constraints requirements.lock --output-file requirements-dev.lock $(ARGS)
