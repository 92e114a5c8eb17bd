"""A caller's problem in the terms of the program: TOML, overrides, and the files that they name."""

import hashlib
import json
import os
import re
from pathlib import Path
from typing import Any, Iterator, Mapping, Optional, Union

import numpy as np

from . import arrays
from .errors import InputError

AnyPath = Union[str, "os.PathLike[str]"]
Table = Mapping[str, Any]
Problem = Union[AnyPath, Table]


class Statement:
    """Arrays become `files` in `folder`, which are yet to be written."""

    def __init__(self, problem: Problem, overrides: Optional[Table], folder: Path) -> None:
        self._folder = folder
        self.files: dict[Path, bytes] = {}
        self.text: Optional[str] = None
        if isinstance(problem, Mapping):
            self.name = "problem"
            self.text = "".join(_lines(self._filed("", problem), ""))
        elif isinstance(problem, (str, os.PathLike)):
            self.name = os.fspath(problem)
        else:
            raise InputError(f"a problem is the path of a file or a dict, not {problem!r}")
        if not isinstance(overrides, (Mapping, type(None))):
            raise InputError("set must be a dict, as in set={'objective.l2': 1e-6}")
        self.overrides = [f"{key}={_toml(self._filed(key, value), key)}"
                          for key, value in (overrides or {}).items()]

    def __bytes__(self) -> bytes:
        """Equal for equal problems, since the files are named by their contents."""
        return repr((self.name, self.text, self.overrides)).encode()

    def in_callers_terms(self, message: str) -> str:
        """Without the options, lines and files that the caller never saw."""
        for file in self.files:
            message = re.sub(f"'?{re.escape(str(file))}'?", "the array", message)
        if self.text is not None:
            message = re.sub(r"\bproblem:\d+:", "problem:", message)
        message = message.replace("--set ", "").replace("--resume", "resume=True")
        return re.sub(r"--(output|control|sample-groups)\b", lambda m: m[1].replace("-", "_"),
                      message)

    def _file(self, key: str, suffix: str, contents: bytes) -> str:
        digest = hashlib.sha256(contents).hexdigest()[:16]
        path = self._folder / f"{key.split('.')[0]}-{digest}{suffix}"
        self.files[path] = contents
        return str(path)

    def _filed(self, key: str, value: Any) -> Any:
        """The value of a key, with files in the place of its arrays."""
        is_data = re.fullmatch(r"data\.[^.]+", key)
        if is_data and _is_array(value):
            value = {"values": value}
        if not isinstance(value, Mapping):
            return value
        table = {name: item for name, item in value.items() if item is not None}
        if key in ("", "data"):
            return {name: self._filed(_within(key, name), item) for name, item in table.items()}
        if key == "mesh" and (_is_array(table.get("cells")) or "points" in table):
            filed = self._filed_mesh(table)
        elif key == "samples" and any(map(_is_array, table.values())):
            columns = {name: table.pop(name) for name in list(table) if _is_array(table[name])}
            filed = {"file": self._file(key, ".csv", arrays.table_file(columns, key))}
        elif is_data and "values" in table:
            filed = self._filed_data(key, table)
        else:
            return table
        if "file" in table:
            raise InputError(f"{key}: give either arrays or a file")
        return {**filed, **table}

    # These two take the arrays out of `table`.

    def _filed_mesh(self, table: dict[str, Any]) -> Table:
        if "points" not in table or "cells" not in table or "shape" in table:
            raise InputError("mesh: give both the arrays points and cells, and no shape")
        parts = table.pop("points"), table.pop("cells"), table.pop("groups", {})
        return {"file": self._file("mesh", ".msh", arrays.mesh_file(*parts))}

    def _filed_data(self, key: str, table: dict[str, Any]) -> Table:
        if "points" not in table:
            return {"file": self._file(key, ".npy", arrays.array_file(table.pop("values"), key))}
        contents, axes = arrays.points_file(table.pop("points"), table.pop("values"), key)
        return {"file": self._file(key, ".csv", contents), "column": "values", "coordinates": axes}


def _is_array(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


def _within(table: str, name: str) -> str:
    return f"{table}.{name}" if table else name


def _name(name: Any) -> str:
    return name if re.fullmatch(r"[\w-]+", str(name), re.ASCII) else _toml(str(name), name)


def _toml(value: Any, key: str) -> str:
    if isinstance(value, Mapping):
        entries = (f"{_name(name)} = {_toml(item, f'{key}.{name}')}" for name, item in value.items()
                   if item is not None)
        return "{" + ", ".join(entries) + "}"
    if _is_array(value):
        return "[" + ", ".join(_toml(item, key) for item in value) + "]"
    if isinstance(value, (np.generic, np.ndarray)):
        value = value.item()
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    if isinstance(value, float):
        return repr(value)
    if isinstance(value, (str, int)):
        return json.dumps(value, ensure_ascii=False)
    raise InputError(f"{key}: expected a number or a text, not {value!r}. Give a coefficient as an "
                     "expression, or as an array under 'data'")


def _lines(table: Table, path: str) -> Iterator[str]:
    """A line for each key, because the order of random variables is that of their lines."""
    nested = []
    for name, value in table.items():
        key = _within(path, _name(name))
        if isinstance(value, Mapping):
            nested.append((f"[{key}]\n", key, value))
        elif isinstance(value, (list, tuple)) and all(isinstance(v, Mapping) for v in value):
            nested += [(f"[[{key}]]\n", key, entry) for entry in value]
            if path and not value:
                yield f"{_name(name)} = []\n"
        elif value is not None:
            yield f"{_name(name)} = {_toml(value, key)}\n"
    for heading, key, entry in nested:
        yield heading
        yield from _lines(entry, key)
