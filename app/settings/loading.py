"""Gathering the settings, so that any mistake is named along with where it was made."""

import json
import os
import re
import tomllib
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from app.errors import AppError
from app.settings.fields import Key, alternatives, settings_of, variable_for
from data.errors import DataError
from data.lists.decoding import decode

Model = TypeVar("Model", bound=BaseModel)
Values = dict[str, Any]

DEFAULT_FILE = Path("chahao.toml")
_OTHER_VARIABLES = ("CHAHAO_CONFIG", "CHAHAO_CACHE")
_SQLITE = "sqlite:///"


def settings_file() -> Path:
    return Path(os.environ.get("CHAHAO_CONFIG") or DEFAULT_FILE)


def load(model: type[Model], flags: Mapping[str, object]) -> Model:
    fields = settings_of(model)
    file = settings_file()
    sources = {str(file): _from_file(file, fields), **_from_variables(fields), "the command line": _given(flags)}
    values: Values = {}
    for source in sources.values():
        values = _overlay(values, source)
    try:
        return model.model_validate(values)
    except ValidationError as error:
        problems = dict.fromkeys(_explain(details, sources, fields) for details in error.errors())
        raise AppError("\n  ".join(problems)) from None


def _from_file(file: Path, fields: Mapping[Key, FieldInfo]) -> Values:
    try:
        content = file.read_bytes()
    except OSError as error:
        if isinstance(error, FileNotFoundError) and not os.environ.get("CHAHAO_CONFIG"):
            return {}
        raise AppError(f"the settings file {file} cannot be read: {error.strerror}") from None
    try:
        text = decode(content)
    except DataError:
        raise AppError(f"the settings file {file} is not text in a known encoding; save it as UTF-8") from None
    # Chinese input methods and web pages put wide and unbreakable spaces where plain ones are meant.
    text = "\n".join(line.strip() for line in text.splitlines())
    text = re.sub(r"(?m)^(\w+)[^\S\n]*=[^\S\n]*", r"\1 = ", text)
    try:
        values = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        # The line is not quoted, since it may hold a password.
        raise AppError(
            f'{file}: {error}. Write each setting once, as name = "text", with plain (not full-width) quotation '
            "marks, signs and spaces, and a Windows path in 'single quotes'"
        ) from None
    values.setdefault("database", fields["database",].default)
    _interpret(values, fields, file.absolute().parent)
    return values


def _interpret(values: Values, fields: Mapping[Key, FieldInfo], folder: Path) -> None:
    """A path starts from the file's folder, so that a service and a clerk's shell mean the same by it.

    TOML has no null, so "" stands for unset.
    """

    def anchored(path: object) -> object:
        return str(folder / os.path.expanduser(path)) if isinstance(path, str) and path else path  # noqa: PTH111

    for key, field in fields.items():
        table = _look_up(values, key[:-1])
        if not isinstance(table, dict) or (value := table.get(key[-1])) is None:
            continue
        kinds = list(alternatives(field.annotation))
        if value == "" and type(None) in kinds:
            table[key[-1]] = None
        elif Path in kinds:
            table[key[-1]] = anchored(value)
        elif isinstance(value, dict) and any(Path in get_args(kind) for kind in kinds):
            table[key[-1]] = {name: anchored(path) for name, path in value.items()}
    if isinstance(source := _look_up(values, ("sync", "source")), str) and "://" not in source:
        values["sync"]["source"] = anchored(source)
    database = values.get("database")
    if isinstance(database, str) and database.startswith(_SQLITE) and database != _SQLITE + ":memory:":
        values["database"] = f"{_SQLITE}{anchored(database.removeprefix(_SQLITE))}"


def _from_variables(fields: Mapping[Key, FieldInfo]) -> dict[str, Values]:
    keys = {variable_for(key): key for key in fields}
    sources = {}
    for variable, text in sorted(os.environ.items()):
        if not variable.startswith("CHAHAO_") or variable in _OTHER_VARIABLES:
            continue
        if (key := keys.get(variable.upper())) is None:
            raise AppError(f"the variable {variable} is not a setting{_suggest(variable, [*keys, *_OTHER_VARIABLES])}")
        value = _parse_variable(variable, text, fields[key])
        for name in reversed(key):
            value = {name: value}
        sources[variable] = value
    return sources


def _parse_variable(variable: str, text: str, field: FieldInfo) -> Any:
    """A list is JSON or has commas between its items. An empty variable unsets what can be unset."""
    kinds = [get_origin(kind) or kind for kind in alternatives(field.annotation)]
    if not text and type(None) in kinds:
        return None
    if not {tuple, list, set, frozenset, dict}.intersection(kinds):
        return text
    if not text.lstrip().startswith(("[", "{")):
        return [item.strip() for item in text.split(",") if item.strip()]
    try:
        return json.loads(text)
    except ValueError as error:
        raise AppError(f"the variable {variable} is not valid JSON: {error}") from None


def _given(flags: Mapping[str, object]) -> Values:
    return {k: _given(v) if isinstance(v, dict) else v for k, v in flags.items() if v is not None}


def _overlay(below: Values, above: Values) -> Values:
    merged = below | above
    for name, value in above.items():
        if isinstance(value, dict) and isinstance(below.get(name), dict):
            merged[name] = _overlay(below[name], value)
    return merged


def _look_up(values: Values, key: Key) -> object:
    found: object = values
    for name in key:
        found = found.get(name) if isinstance(found, dict) else None
    return found


def _explain(error: ErrorDetails, sources: Mapping[str, Values], fields: Mapping[Key, FieldInfo]) -> str:
    key = tuple(map(str, error["loc"]))
    key = next((key[:length] for length in range(len(key)) if key[:length] in fields), key)
    origins = [name for name, values in sources.items() if _look_up(values, key) not in (None, {})]
    # A setting is what its last source says, but a table may be at odds with itself across all of them.
    where = " and ".join(origins[-1:] if key in fields else origins) or next(iter(sources))
    name = ".".join(key)
    if error["type"] == "extra_forbidden":
        known = {".".join(other[:length]) for other in fields for length in range(1, len(other) + 1)}
        misplaced = sorted(other for other in known if other.rpartition(".")[2] == key[-1].lower())
        return f"{where}: {name} is not a setting{_suggest(misplaced[0] if misplaced else name.lower(), known)}"
    if error["type"] == "model_type":
        return f"{where}: {name} is a table; write [{name}] on a line above its settings"
    return f"{where}: {name}: {error['msg'].removeprefix('Value error, ')}"


def _suggest(name: str, known: Iterable[str]) -> str:
    closest = get_close_matches(name, known, n=1)
    return f"; did you mean {closest[0]}?" if closest else "; `chahao init` writes a file with all of them"
