"""A fingerprint of the source that a module depends on."""

import hashlib
import re
from functools import cache
from pathlib import Path

_ROOT = Path(__file__).parents[2]
_IMPORT = re.compile(r"^(?:from (tslit[\w.]*) import (\([^)]*\)|.+)|import (tslit[\w.]*))", re.MULTILINE)


def source_digest(module: str) -> str:
    """It changes whenever the module does, or any of tslit's that it imports, directly or not."""
    reached, pending = {module}, [module]
    while pending:
        new = _read(pending.pop())[1] - reached
        reached |= new
        pending += new
    return hashlib.sha256(b"".join(_read(name)[0] for name in sorted(reached))).hexdigest()[:16]


@cache
def _read(module: str) -> tuple[bytes, frozenset[str]]:
    """The digest of one file, and each module that it might import. A name that is no module has neither."""
    stem = _ROOT.joinpath(*module.split("."))
    for path in (stem.with_suffix(".py"), stem / "__init__.py"):
        try:
            source = path.read_bytes()
        except OSError:
            continue
        imported = set()
        for parent, names, plain in _IMPORT.findall(source.decode()):
            imported.add(parent or plain)
            if parent and _ROOT.joinpath(*parent.split(".")).is_dir():
                imported |= {f"{parent}.{name}" for name in re.findall(r"\w+", names)}
        return hashlib.sha256(source).digest(), frozenset(imported)
    return b"", frozenset()
