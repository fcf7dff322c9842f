PYTHON ?= python3
BIN := .venv/bin
# Checks need the full install. To run the service, its own dependencies will do, unless the full install is there.
READY := .venv/installed
RUNTIME := .venv/runtime
RUNNABLE := $(if $(wildcard $(READY)),$(READY),$(RUNTIME))
NODE_READY := node_modules/.installed

.PHONY: demo serve kernels test lint benchmark templates

demo: $(RUNNABLE)
	$(BIN)/python examples/demo.py

serve: $(RUNNABLE)
	$(BIN)/catchment serve

# The kernels compile once here, so that the test processes do not each do it.
kernels: $(READY)
	$(BIN)/python -c "from catchment.planning.search.warm_up import warm_up; warm_up(classic=True, choosing=True)"

# Three processes suit two cores, since many tests wait for a service.
test: kernels
	$(BIN)/python -m pytest -n 3 --dist loadfile

lint: $(READY) $(NODE_READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

benchmark: $(READY)
	$(BIN)/python -m pip install --quiet -e ".[benchmark]"
	$(BIN)/python -m benchmarks.suite

templates: $(RUNNABLE)
	rm -f templates/blank.xlsx templates/example.xlsx
	$(BIN)/catchment template templates/blank.xlsx
	$(BIN)/catchment template templates/example.xlsx --example

define make_venv
	@$(PYTHON) -c "import sys; sys.exit(sys.version_info < (3, 11) and 'Catchment needs Python 3.11 or later. Name one: make PYTHON=python3.12')"
	$(PYTHON) -m venv .venv
endef

$(RUNTIME): pyproject.toml
	$(make_venv)
	$(BIN)/python -m pip install --quiet -e .
	$(BIN)/python -m compileall -q service
	touch $@

$(READY): pyproject.toml excel_addin/pyproject.toml
	$(make_venv)
	$(BIN)/python -m pip install --quiet -e ".[test]" -e ./excel_addin
	$(BIN)/python -m compileall -q service excel_addin
	touch $@

$(NODE_READY): package.json
	npm install --silent --no-audit --no-fund
	touch $@
