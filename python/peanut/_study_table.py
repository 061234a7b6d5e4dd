"""The rows of a study, and their means over the seeds."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _core, _notebook


def column_of(cells: Sequence[object]) -> NDArray[Any]:
    """Numbers if all are, with NaN for those that are missing."""
    given = [cell for cell in cells if cell is not None]
    if all(isinstance(cell, int | float) for cell in given):
        return np.array([np.nan if cell is None else cell for cell in cells])
    return np.fromiter(cells, object, len(cells))


class StudyTable(dict[str, NDArray[Any]]):
    """A dict of columns, which `pandas.DataFrame` takes as it is.

    A row has a case's parameters, its `seed`, its results, `converged` and `cause`. The cause is
    empty unless the case failed or missed its tolerance.
    """

    def __init__(self, columns: Mapping[str, NDArray[Any]], parameters: Sequence[str] = ()) -> None:
        super().__init__(columns)
        self._parameters = tuple(parameters)

    def means(self) -> "StudyTable":
        """A row for each point of the grid, with each numeric result's mean over the seeds.

        NAME_error is its standard error, which is NaN for one seed. Only converged cases count;
        `cases` and `left_out` say how many did and did not.
        """
        if "seed" not in self or "converged" not in self:
            raise _core.InputError("means need a study with seeds")
        # The seeds vary fastest, and none repeats.
        seeds = len(np.unique(self["seed"]))
        good = self["converged"].reshape(-1, seeds)
        cases = good.sum(axis=1)
        columns = {name: self[name][::seeds] for name in self._parameters}

        def put(name: str, values: NDArray[Any]) -> None:
            if name in columns:
                raise _core.InputError(f"the means would have two columns {name!r}; rename one")
            columns[name] = values

        for name, values in self.items():
            if name in (*self._parameters, "seed", "converged") or values.dtype.kind not in "biuf":
                continue
            samples = values.astype(float).reshape(good.shape)
            with np.errstate(invalid="ignore", divide="ignore"):
                mean = samples.sum(axis=1, where=good) / cases
                squares = ((samples - mean[:, None]) ** 2).sum(axis=1, where=good)
                put(name, mean)
                put(f"{name}_error", np.sqrt(squares / (cases * (cases - 1))))
        put("cases", cases)
        put("left_out", seeds - cases)
        return StudyTable(columns, self._parameters)

    def _repr_html_(self) -> str:
        return _notebook.table(f"A study of {len(next(iter(self.values())))} rows", self, [])
