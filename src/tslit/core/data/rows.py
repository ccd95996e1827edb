"""One row of a table, in the forms in which users pass it."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from tslit.core.arrays import Data
from tslit.core.data.columns import is_number
from tslit.core.data.names import Names


def as_rows(new: Data, names: Names) -> Data:
    """One row may come as a number, a list, a dict by name, or a Series such as ``frame.iloc[-1]``."""
    by_name = len(names) > 1 or isinstance(names[0], str)  # a lone number could as well be a row's label
    if (
        by_name
        and isinstance(new, Mapping)
        and all(name in new and np.ndim(new[name]) == 0 for name in names)
    ):
        return {name: [new[name]] for name in names}
    if by_name and isinstance(new, pd.Series) and all(name in list(new.index) for name in names):
        return pd.DataFrame([new.tolist()], None if new.name is None else pd.Index([new.name]), new.index)
    if np.isscalar(new) or is_number(new):
        return [new]
    if len(names) > 1 and isinstance(new, list | tuple | np.ndarray) and all(np.ndim(x) == 0 for x in new):
        return [list(new)] if len(new) else np.zeros((0, len(names)))
    return new
