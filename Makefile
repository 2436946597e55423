PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint

demo: .venv/with-whisper
	$(BIN)/chahao demo

test: .venv/with-test
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(PYTEST_FLAGS)

lint: .venv/with-lint .venv/with-test .venv/with-train
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# .venv/with-NAME records that the extra NAME is installed.
.venv/with-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@
