"""A package imports only from the floors below it."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

SOURCE = Path(__file__).parents[1] / "src/tslit"
FLOORS = [
    {"core"},
    {"process", "optimize"},
    {"sample"},
    {"model"},
    {"statespace", "arima", "var", "gmm"},
    {"forecasting"},
    {"plot", "datasets", "files"},
]
FLOOR = {package: number for number, packages in enumerate(FLOORS) for package in packages}
PEERS = {"statsmodels", "statsforecast", "rpy2", "arch"}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("package", sorted(path.parent.name for path in SOURCE.glob("*/__init__.py")))
def test_imports_come_from_below(package):
    for path in (SOURCE / package).rglob("*.py"):
        for name in imports(path):
            top, other, *_ = [*name.split("."), ""]
            assert top not in PEERS, f"{path} imports {name}"
            if top == "tslit" and other != package:
                assert FLOOR.get(other, len(FLOORS)) < FLOOR[package], f"{path} imports {name}"


def test_importing_tslit_leaves_slow_packages_alone():
    code = "import sys, tslit; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
    assert not {"matplotlib", "scipy.stats", "scipy.optimize", "scipy.signal", "joblib"} & set(loaded.split())
