"""A record as a file: written whole or not at all, and read with its checksum."""

from __future__ import annotations

import hashlib
import json
import os
import shutil
from pathlib import Path
from typing import Any, TypeAlias

from .._present.records import Record
from .fields import DamagedError, Fields

PathLike: TypeAlias = str | os.PathLike[str]


def _checksum(record: Record) -> str:
    """It depends on neither the spacing of the file nor the order of its fields."""
    text = json.dumps(record, sort_keys=True, separators=(",", ":"))
    return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


def without_checksum(record: Record) -> Record:
    """Refuses a record that has changed since its checksum was found."""
    Fields(record).check_versions()
    rest = {name: value for name, value in record.items() if name != "checksum"}
    if record.get("checksum") not in (None, _checksum(rest)):
        raise DamagedError(
            "they have changed since they were saved, and no longer match their checksum. If the "
            "change was meant, delete the field 'checksum'"
        )
    return rest


def _as_text(record: Record) -> str:
    """Each field has a line of its own."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    lines = (f"  {encode(name)}: {encode(value)}" for name, value in record.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _as_path(path: PathLike) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise TypeError(f"path must be the path of a file; got a {type(path).__name__}")
    return Path(path)


def write_record(record: Record, path: PathLike) -> None:
    """Writes a draft beside the file, which then takes the file's place in one step."""
    target = _as_path(path).resolve()
    if target.exists() and not target.is_file():
        raise ValueError(f"path must name an ordinary file; got {os.fspath(path)!r}")
    text = _as_text(record | {"checksum": _checksum(record)})
    draft = target.with_name(f".caltol-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(text.encode("utf-8", "backslashreplace"))
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:  # the user knows nothing of the draft
        raise type(error)(error.errno, error.strerror or str(error), os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _each_name_once(pairs: list[tuple[str, Any]]) -> Record:
    record = dict(pairs)
    if len(record) < len(pairs):
        names = [name for name, _ in pairs]
        raise DamagedError(f"the field {max(names, key=names.count)!r} stands twice")
    return record


def read_json(path: PathLike) -> Any:
    data = _as_path(path).read_bytes()
    if not data.strip():
        raise ValueError("the file is empty")
    try:
        return json.loads(data, object_pairs_hook=_each_name_once)
    except json.JSONDecodeError as error:
        where = f"at line {error.lineno}, column {error.colno}"
        if error.doc.lstrip().startswith(("{", "[")):
            raise DamagedError(f"the JSON is cut short or broken {where}") from None
    except (UnicodeDecodeError, RecursionError):
        pass
    raise ValueError("the file is not JSON; limits are saved by save(), or by --save")
