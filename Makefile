PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: demo test bench lint clean

demo: $(VENV)/.product
	mkdir -p build
	$(BIN)/rdm solve examples/portal.toml --verify -o build/portal.html -o build/portal.tex -o build/portal.pdf

test: $(VENV)/.tools
	$(BIN)/pytest -q -n auto --dist worksteal

bench: $(VENV)/.product
	$(BIN)/python benchmarks/run.py

lint: $(VENV)/.tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

clean:
	rm -rf $(VENV) build

$(VENV)/.product: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.tools: $(VENV)/.product
	$(BIN)/pip install -q --no-compile -e ".[dev]"
	touch $@
