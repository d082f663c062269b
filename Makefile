# `make book` and `make test` set up .venv themselves. Options go in ARGS: make book ARGS=--quick
PYTHON ?= python3
BIN := .venv/bin
READY := .venv/installed

.PHONY: book test lint bench browse

book: $(READY)
	$(BIN)/wecfit build $(ARGS)

test: $(READY)
	$(BIN)/python -m pytest $(ARGS)

# Opens every page of build/html in the Chromium on the PATH.
browse: $(READY)
	WECFIT_BOOK=build/html $(BIN)/python -m pytest tests/browser $(ARGS)

bench: $(READY)
	$(BIN)/python benchmarks/run.py $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	$(BIN)/check-jsonschema --builtin-schema vendor.citation-file-format --force-filetype yaml CITATION.cff
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

$(READY): pyproject.toml constraints.txt
	@test -x $(BIN)/python || $(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit( \
		"wecfit needs Python 3.11 or newer; name one with: make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@
