# Every target sets up what it needs in .venv. PYTHON=... chooses the interpreter (3.11 or newer).

NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c '$(NEW_ENOUGH)' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable

.PHONY: demo test lint docs bench

demo: .venv/has-app
	$(BIN)/fairshift demo
	@echo 'To type `fairshift` yourself, first run: . $(BIN)/activate' >&2

# The search is compiled first, so that the test processes do not each compile it.
test: .venv/has-test
	$(BIN)/python -c 'from solver.search import warm; warm()'
	$(BIN)/python -m pytest --quiet --numprocesses auto --dist worksteal $(ARGS)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-app
	$(BIN)/python -m scripts.command_reference

bench: .venv/has-bench
	$(BIN)/python -m benchmarks.compare $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "Fairshift needs Python 3.11 or newer. Install it, or set PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a minute or two." >&2
	$(INSTALL) .
	@touch $@

.venv/has-%: pyproject.toml .venv/has-app
	$(INSTALL) '.[$*]'
	@touch $@
