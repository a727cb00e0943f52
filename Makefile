# Every target sets up what it needs in .venv. PYTHON=... chooses the interpreter.

# OR-Tools and Numba have wheels for 64-bit CPython 3.11 to 3.14 with the GIL; on an Intel Mac, to 3.13.
HAS_WHEELS := import platform, sys, sysconfig; \
	newest = 13 if (sys.platform, platform.machine()) == ("darwin", "x86_64") else 14; \
	sys.exit(not ((3, 11) <= sys.version_info[:2] <= (3, newest) and sys.maxsize > 2**32 \
	and sys.implementation.name == "cpython" and not sysconfig.get_config_var("Py_GIL_DISABLED")))
PYTHON ?= $(shell for p in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$p -c '$(HAS_WHEELS)' 2>/dev/null && echo $$p && break; done)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable
LOWEST := .venv/lowest
WARM := from solver.search import warm; warm()
PYTEST = pytest --quiet --numprocesses auto --dist worksteal $(ARGS)

.PHONY: demo compile test test-lowest lint docs bench

demo: .venv/has-app
	$(BIN)/fairshift demo
	@echo 'To type `fairshift` yourself, first run: . $(BIN)/activate' >&2

compile: .venv/has-app
	$(BIN)/python -c '$(WARM)'

# The search is compiled first, so that the test processes do not each compile it.
test: .venv/has-test compile
	$(BIN)/python -m $(PYTEST)

# The tests on the lowest versions that pyproject.toml allows, which are those for Python 3.11.
test-lowest: .venv/has-lowest
	$(BIN)/uv venv --quiet --clear --python 3.11 $(LOWEST)
	$(BIN)/uv pip compile --quiet --python $(LOWEST) --resolution lowest-direct pyproject.toml -o $(LOWEST)/pins.txt
	$(BIN)/uv pip install --quiet --python $(LOWEST) --constraint $(LOWEST)/pins.txt --editable '.[test]'
	$(LOWEST)/bin/python -c '$(WARM)'
	$(LOWEST)/bin/python -m $(PYTEST)

lint: .venv/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: .venv/has-app
	$(BIN)/python -m scripts.reference

bench: .venv/has-bench
	$(BIN)/python -m benchmarks.compare $(ARGS)

$(BIN)/pip:
	@test -n "$(PYTHON)" && $(PYTHON) -c '$(HAS_WHEELS)' || \
		{ echo "Fairshift needs Python 3.11 to 3.14: see docs/reliability.md. Install one, or set PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/has-app: pyproject.toml | $(BIN)/pip
	@echo "Installing into .venv. The first time, this takes a minute or two." >&2
	$(INSTALL) .
	@touch $@

# An extra may not change the dateutil that users get, whose versions expand repeat rules differently.
.venv/has-%: pyproject.toml .venv/has-app
	$(INSTALL) '.[$*]' $$($(BIN)/python -m pip freeze | grep -i '^python.dateutil==')
	@touch $@
