PYTHON ?= python3
BIN = .venv/bin

.PHONY: book test lab lint pages bench clean checked-book

book: .venv/installed
	$(BIN)/jupyter-book build --quiet --all -W --keep-going .

test: .venv/installed
	$(BIN)/python -m pytest

lab: .venv/installed
	$(BIN)/jupyter lab book

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# Needs Chromium and a built book.
pages: .venv/installed
	$(BIN)/python -m pytest -m browser tests/tools
	$(BIN)/python tools/check_pages.py

checked-book: book
	$(MAKE) pages

bench: .venv/installed
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[bench]"
	$(PYTHON) -m venv .venv-statsforecast
	.venv-statsforecast/bin/python -m pip install --quiet "statsforecast>=2.1"
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf _build

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable ".[book,dev]"
	touch $@
