"""The two kinds of run: ``recover`` and ``apply``."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, overload

import numpy as np
import numpy.typing as npt
from pyspark.sql import DataFrame, SparkSession

from horpca import _options
from horpca._errors import InvalidInputError, translated
from horpca._jvm import Jvm
from horpca._options import (
    LayoutOptions,
    Location,
    OutputOptions,
    PublishedApplyOptions,
    PublishedRecoverOptions,
    RecoverOptions,
    SolverOptions,
)
from horpca._results import Fit, Result, Summary, summary_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Data = DataFrame | Location | npt.NDArray[Any]


@overload
def recover(
    data: Data, *, spark: SparkSession | None = None, **options: Unpack[RecoverOptions]
) -> Result: ...
@overload
def recover(
    data: Data,
    *,
    output: Location,
    spark: SparkSession | None = None,
    **options: Unpack[PublishedRecoverOptions],
) -> Summary: ...
def recover(
    data: Data,
    *,
    output: Location | None = None,
    spark: SparkSession | None = None,
    **options: object,
) -> Result | Summary:
    """Split a tensor with missing cells and gross errors into a low-rank tensor and outliers.

    ``data`` is a DataFrame, a NumPy array with NaN at its missing cells, or what ``--input`` takes.
    With ``output``, this publishes the result as the command line does, and returns its summary.
    Otherwise it returns a :class:`Result`, which the caller closes.
    """
    layout, solver, *parts = _options.split(
        options, LayoutOptions, SolverOptions, *_output_group(output)
    )
    with translated():
        jvm = _jvm(data, spark)
        arguments = (
            _tensor(jvm, data, layout),
            _options.build(jvm, jvm.api.Options.builder(), solver),
        )
        if output is None:
            return Result(jvm, jvm.api.Horpca.recover(*arguments))
        return summary_of(
            jvm.api.Horpca.recover(*arguments, _options.output(jvm, output, parts[0]))
        )


@overload
def apply(
    fit: Fit | Location,
    data: Data,
    *,
    mode: str | int | None = None,
    spark: SparkSession | None = None,
    **options: Unpack[LayoutOptions],
) -> Result: ...
@overload
def apply(
    fit: Fit | Location,
    data: Data,
    *,
    output: Location,
    mode: str | int | None = None,
    spark: SparkSession | None = None,
    **options: Unpack[PublishedApplyOptions],
) -> Summary: ...
def apply(
    fit: Fit | Location,
    data: Data,
    *,
    output: Location | None = None,
    mode: str | int | None = None,
    spark: SparkSession | None = None,
    **options: object,
) -> Result | Summary:
    """Clean new rows or slices with a fit, or with the folder of one.

    ``mode`` is the one along which an array's slices are new. The rest is as in :func:`recover`.
    """
    layout, *parts = _options.split(options, LayoutOptions, *_output_group(output))
    with translated():
        jvm = _jvm(data, spark)
        java = (fit if isinstance(fit, Fit) else Fit.load(fit, spark=jvm.session))._java
        java = java if mode is None else java.along(str(mode))
        tensor = _tensor(jvm, data, layout)
        if output is None:
            return Result(jvm, java.apply(tensor))
        return summary_of(java.apply(tensor, _options.output(jvm, output, parts[0])))


def _output_group(output: Location | None) -> list[type]:
    return [] if output is None else [OutputOptions]


def _jvm(data: Data, spark: SparkSession | None) -> Jvm:
    return Jvm(data.sparkSession if isinstance(data, DataFrame) else spark)


def _tensor(jvm: Jvm, data: Data, options: Mapping[str, object]) -> Any:
    if isinstance(data, np.ndarray):
        if options:
            raise InvalidInputError(
                f"`{next(iter(options))}` is for files and tables. In an array, mark missing cells "
                "with NaN, or save it as .npy and give its path."
            )
        if data.dtype.kind not in "biuf":
            raise InvalidInputError(f"The array holds {data.dtype}; give real numbers.")
        values = np.ma.filled(data.astype(np.float64, copy=False), np.nan)
        return jvm.api.Tensor.of(jvm.context, jvm.doubles(values), jvm.array("long", data.shape))
    layout = _options.build(jvm, jvm.api.Layout.builder(), options)
    if isinstance(data, DataFrame):
        if data.isStreaming:
            raise InvalidInputError("The DataFrame is a stream; call this within foreachBatch.")
        return jvm.api.Tensor.of(data._jdf, layout)
    if isinstance(data, str | os.PathLike):
        return jvm.api.Tensor.read(jvm.context, os.fspath(data), layout)
    raise TypeError(f"The data is a {type(data)}; give a Spark DataFrame, a NumPy array or a path.")
