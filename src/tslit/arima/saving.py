"""A fit as JSON. docs/saved-fits.md describes the format."""

import hashlib
import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from tslit.arima.estimation.solution import Solution, stored
from tslit.arima.history import History
from tslit.arima.prediction import ARIMAModel
from tslit.arima.selection.log import Candidate, SearchLog
from tslit.arima.specification import specify
from tslit.core.arrays import Floats
from tslit.core.data.series import Observed
from tslit.core.dates.calendar import read_calendar
from tslit.core.dates.serialization import read_index, read_label, write_index, write_label
from tslit.core.errors import InputError
from tslit.sample.box_cox import BoxCox

FORMAT, VERSION = "tslit.ARIMAFit", 1


def write(model: ARIMAModel, length: int, record: SearchLog | None) -> str:
    history, solution = model.history, model.solution
    content = {
        "model": asdict(model.spec),
        "estimates": {
            "arma": solution.arma,
            "beta": solution.beta,
            "sigma": solution.sigma,
            "nu": solution.nu,
            "loglik": solution.loglik,
            "nobs": solution.nobs,
            "length": length,
            "converged": solution.converged,
            "cov": solution.covariance(),
            "maxima": solution.maxima(),
        },
        "data": {
            "name": write_label(history.series.name),
            "index": write_index(history.series.calendar.index),
            "values": history.series.values,
            "regressors": history.regressors,
            "box_cox": history.transform and asdict(history.transform),
        },
        "search": record and asdict(record),
    }
    fit = _plain(content)
    document = {"format": FORMAT, "version": VERSION, "sha256": _checksum(fit), "fit": fit}
    return json.dumps(document, separators=(",", ":"), allow_nan=False)


def read(text: str | bytes) -> tuple[ARIMAModel, int, SearchLog | None]:
    try:
        document = json.loads(text)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(
            f"This is not JSON, or it is damaged ({error}). Pass the text that to_json gave."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This JSON is not a saved ARIMA fit. Pass the text that to_json gave.")
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        raise InputError(
            f"This fit was saved in format {version}, and this tslit reads up to {VERSION}. Upgrade it."
        )
    if version != VERSION or document.get("sha256") != _checksum(document.get("fit")):
        raise InputError("This saved fit is damaged: it has changed since it was written.")
    try:
        return _version_1(document["fit"])
    except (KeyError, TypeError, ValueError, IndexError, AttributeError) as error:
        raise InputError(f"This saved fit is damaged ({type(error).__name__}: {error}).") from None


def _version_1(fit: dict[str, Any]) -> tuple[ARIMAModel, int, SearchLog | None]:
    spec, data, saved, search = specify(**fit["model"]), fit["data"], fit["estimates"], fit["search"]
    index = read_index(data["index"])
    calendar, n = read_calendar(index, len(index), "y", quiet=True), len(index)
    history = History(
        Observed(_floats(data["values"], len(calendar.index)), calendar, read_label(data["name"])),
        {name: _floats(data["regressors"][name], n) for name in spec.regressors},
        data["box_cox"] and BoxCox(**data["box_cox"]),
    )
    k = len(spec.arma_names)
    solution = Solution(
        arma=_floats(saved["arma"], k),
        beta=_floats(saved["beta"], int(np.isnan(spec.held(spec.regression_names)).sum())),
        sigma=float(saved["sigma"]),
        nu=saved["nu"] and float(saved["nu"]),
        loglik=float(_floats(saved["loglik"])),
        nobs=int(saved["nobs"]),
        converged=bool(saved["converged"]),
        covariance=stored(_floats(saved["cov"], spec.free_count, spec.free_count)),
        maxima=stored(_floats(saved["maxima"], -1, k + 1)),
    )
    record = search and SearchLog(
        search["criterion"],
        tuple(search["differencing"]),
        tuple(
            Candidate._make([*row[:7], *_floats(row[7:12], 5).tolist(), row[12]])
            for row in search["candidates"]
        ),
    )
    return ARIMAModel(spec, history, solution), int(saved["length"]), record


def _plain(value: Any) -> Any:
    """The same content in JSON's types. NaN is null, and an infinity is text."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _floats(values: Any, *shape: int) -> Floats:
    return np.array(values, dtype=float).reshape(shape)


def _checksum(fit: Any) -> str:
    """Of the content, not its spelling: a database may reorder keys, or write 1.0 as 1."""
    as_floats = json.loads(json.dumps(fit), parse_int=float, parse_float=lambda text: float(text) + 0.0)
    return hashlib.sha256(json.dumps(as_floats, sort_keys=True).encode()).hexdigest()
