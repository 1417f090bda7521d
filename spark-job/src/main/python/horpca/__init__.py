"""Robust low-rank tensor recovery on Apache Spark: a thin layer over the Java API.

The stages for ``pyspark.ml`` are in :mod:`horpca.ml`.
"""

from horpca._errors import HorpcaError, InvalidInputError, NotConvergedError, StorageError
from horpca._jvm import jar_path
from horpca._results import Fit, Result, Summary
from horpca._runs import apply, recover

__all__ = [
    "Fit",
    "HorpcaError",
    "InvalidInputError",
    "NotConvergedError",
    "Result",
    "StorageError",
    "Summary",
    "apply",
    "jar_path",
    "recover",
]
