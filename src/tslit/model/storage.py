"""Read and write the file of a saved fit."""

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

from tslit.core.errors import InputError


def write(path: Any, text: str) -> None:
    """Write beside the file and then rename, so that a failure or a crash leaves any earlier file whole."""
    target = Path(os.path.realpath(_checked(path)))  # through a link, not over it
    temporary = target.parent / f".tslit-{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not (target.is_file() and os.access(target, os.W_OK)):
            raise InputError(f"{path} is a folder, a device or a read-only file. Save under another name.")
        with temporary.open("x", encoding="utf-8") as file:
            if target.exists():
                shutil.copymode(target, temporary)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    except OSError as error:
        raise InputError(
            f"The fit was not saved to {path}: {error.strerror or error}. Any earlier file is unchanged. "
            "Check that the folder exists, can be written to and has room."
        ) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def read(path: Any) -> str | bytes:
    if isinstance(path, str) and path.lstrip().startswith('{"'):
        raise InputError("This is JSON, not a path. Pass io.StringIO(text), or use the fit's from_json.")
    contents = path.read if hasattr(path, "read") else Path(_checked(path)).read_bytes
    try:
        return contents()
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', None) or error}.") from None


def _checked(path: Any) -> str:
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fsdecode(path):
        raise InputError(f"path must be the name of a file, not {path!r:.80}.")
    return os.path.expanduser(os.fsdecode(path))
