PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo console test lint

demo: .venv/with-whisper
	$(BIN)/chahao demo

# On the sample directory, in a database of its own. What is changed there is kept for the next time.
console: .venv/with-whisper .venv/sample.db
	$(BIN)/chahao --database sqlite:///.venv/sample.db console --open

.venv/sample.db: | .venv/with-whisper
	$(BIN)/chahao --database sqlite:///$@ import data/sample/university.csv

test: .venv/with-test
	$(BIN)/pytest --numprocesses 3 --dist loadgroup $(PYTEST_FLAGS)

lint: .venv/with-lint .venv/with-test .venv/with-train
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# .venv/with-NAME records that the extra NAME is installed.
.venv/with-%: pyproject.toml | $(BIN)/pip
	@echo "Installing chahao[$*] into .venv. The first time, this takes a few minutes."
	$(BIN)/pip install --editable ".[$*]"
	touch $@
