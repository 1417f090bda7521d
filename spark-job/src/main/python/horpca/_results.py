"""What a run gives: its tensors and rows, its summary and its fit."""

from __future__ import annotations

import json
import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from pyspark.sql import DataFrame, SparkSession

from horpca import _options
from horpca._errors import translated
from horpca._jvm import FloatArray, Jvm
from horpca._options import Location, OutputOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class Summary:
    """What a run found. ``details`` is the whole of ``summary.json``."""

    model: str
    converged: bool
    shape: tuple[int, ...]
    modes: tuple[str, ...]
    ranks: tuple[int, ...]
    observed: int
    outliers: int
    warnings: tuple[str, ...]
    details: dict[str, Any] = field(repr=False)


def summary_of(java: Any) -> Summary:
    details = json.loads(java.toJson())
    return Summary(
        model=details["model"],
        converged=details["status"] == "converged",
        shape=tuple(details["shape"]),
        modes=tuple(details["modes"]),
        ranks=tuple(details["ranks"]),
        observed=details["observed"],
        outliers=details["outliers"],
        warnings=tuple(details["warnings"]),
        details=details,
    )


class Fit:
    """What a run has learnt. It outlives its result, and :func:`horpca.apply` takes it."""

    def __init__(self, jvm: Jvm, java: Any) -> None:
        self._jvm = jvm
        self._java = java

    @staticmethod
    @translated()
    def load(folder: Location, *, spark: SparkSession | None = None) -> Fit:
        """Load a fit that was saved, or that of a published result."""
        jvm = Jvm(spark)
        return Fit(jvm, jvm.api.Fit.load(jvm.context, os.fspath(folder)))

    @translated()
    def save(self, folder: Location, *, overwrite: bool = False) -> None:
        """Publish the factors and the summary."""
        self._java.save(_options.output(self._jvm, folder, {"overwrite": overwrite}))

    def summary(self) -> Summary:
        """Return the summary of the run that made this fit."""
        return summary_of(self._java.summary())

    @translated()
    def labels(self, mode: int) -> list[str]:
        """Return the labels of a mode's slices; none if they are known by their numbers."""
        return list(self._java.labels(mode).toArray())

    @translated()
    def core(self) -> FloatArray:
        """Return the Tucker core."""
        return self._jvm.numpy(self._java.core()).reshape(self.summary().ranks)

    @translated()
    def factor(self, mode: int) -> FloatArray:
        """Return a mode's orthonormal factor: a row for each slice, a column for each rank."""
        return np.array([self._jvm.numpy(row) for row in self._java.factor(mode)])


class Result:
    """A recovered tensor on the executors. Use it in a ``with`` block, or close it.

    Its DataFrames are lazy, so write or collect them before it is closed.
    """

    def __init__(self, jvm: Jvm, java: Any) -> None:
        self._jvm = jvm
        self._java = java

    @translated()
    def table(self) -> DataFrame:
        """Return a table's own rows, with ``NAME_repaired`` and ``NAME_status`` for each value."""
        return self._jvm.data_frame(self._java.table())

    @translated()
    def cells(self) -> DataFrame:
        """Return a row for each cell of a table, those of its outages included."""
        return self._jvm.data_frame(self._java.cells())

    @translated()
    def repaired(self) -> FloatArray:
        """Collect the input, with estimates at its outliers and missing cells."""
        return self._collect(self._java.repaired())

    @translated()
    def low_rank(self) -> FloatArray:
        """Collect the recovered tensor, which has a value at every cell."""
        return self._collect(self._java.lowRank())

    @translated()
    def sparse(self) -> FloatArray:
        """Collect the input minus the low-rank tensor at the outliers, and 0 elsewhere."""
        return self._collect(self._java.sparse())

    @translated()
    def summary(self) -> Summary:
        """Return the status, the counts and the warnings."""
        return summary_of(self._java.summary())

    @translated()
    def fit(self) -> Fit:
        """Return the fit. For new slices, it is the one that was applied."""
        return Fit(self._jvm, self._java.fit())

    @translated()
    def updated_fit(self) -> Fit:
        """Return the fit that was applied, brought up to date with the new rows."""
        return Fit(self._jvm, self._java.updatedFit())

    @translated()
    def save(self, output: Location, **options: Unpack[OutputOptions]) -> Summary:
        """Publish the result, as the command line would."""
        (given,) = _options.split(options, OutputOptions)
        return summary_of(self._java.save(_options.output(self._jvm, output, given)))

    @translated()
    def close(self) -> None:
        """Free what the executors hold."""
        self._java.close()

    def __enter__(self) -> Result:
        return self

    def __exit__(self, *failure: object) -> None:
        self.close()

    def _collect(self, tensor: Any) -> FloatArray:
        return self._jvm.numpy(tensor.toArray()).reshape(list(tensor.shape().toArray()))
