import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tslit
from tslit.arima.likelihood.coordinates import partial_at

CALL = "import gc, tslit as ts; print((1 - 0.5 * ts.L).inverse(2)); assert gc.isenabled()"


def run(code, folder, **environment):
    inherited = {
        name: value for name, value in os.environ.items() if name not in ("TSLIT_QUIET", "NUMBA_CACHE_DIR")
    }
    command = [sys.executable, "-W", "error", "-c", code]
    result = subprocess.run(command, env=inherited | environment, cwd=folder, capture_output=True, text=True)
    assert (result.returncode, result.stdout) == (0, "1 + 0.5 L + 0.25 L^2\n"), result.stderr
    return result.stderr


def test_an_inner_kernel_can_be_tried_from_python():
    assert partial_at(1.25, 1) == (0.75, -1.0)


def test_only_a_first_compile_at_a_prompt_is_announced(tmp_path):
    prompt = f"import sys; sys.ps1 = '>'; {CALL}"
    assert "compiling" in run(prompt, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "one"))
    assert run(prompt, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "one")) == ""
    assert run(CALL, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "two")) == ""


@pytest.mark.parametrize("cache", ["home", "tslit/__pycache__/impossible"])
def test_an_install_folder_that_cannot_be_written_to(tmp_path, cache):
    copy = shutil.copytree(
        Path(tslit.__file__).parent, tmp_path / "tslit", ignore=shutil.ignore_patterns("__pycache__")
    )
    (copy / "__pycache__").touch()  # a file in the folder's place stops even an administrator
    run(CALL, tmp_path, PYTHONPATH=str(tmp_path), XDG_CACHE_HOME=str(tmp_path / cache))
    assert bool(list(tmp_path.rglob("*.nbc"))) == (cache == "home")
