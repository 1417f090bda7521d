"""The stages for a ``pyspark.ml.Pipeline``, which call the Java stages of the same names."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypedDict

from pyspark.ml import Estimator, Model
from pyspark.ml.param import Param, Params, TypeConverters
from pyspark.ml.util import (
    DefaultParamsReadable,
    DefaultParamsWritable,
    DefaultParamsWriter,
    MLReadable,
    MLReader,
    MLWritable,
    MLWriter,
)
from pyspark.sql import DataFrame

from horpca._errors import translated
from horpca._jvm import Jvm
from horpca._results import Fit

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["RecoveryEstimator", "RecoveryModel"]

_JAVA_STAGE = "/java"


class _StageOptions(TypedDict, total=False):
    valueCols: Sequence[str]
    modeCols: Sequence[str]
    timeCols: Sequence[str]
    timeFormat: str
    timeZone: str
    step: str
    period: str
    missingValues: Sequence[float]
    bounds: Sequence[str]
    circular: Sequence[str]
    cumulative: Sequence[str]
    maxGap: str
    replace: str
    model: str
    regParam: float
    ranks: Sequence[int]
    maxIter: int
    seed: int


def _param(
    name: str, doc: str, convert: Callable[[Any], Any] = TypeConverters.toString
) -> Param[Any]:
    return Param(Params._dummy(), name, doc, convert)


class RecoveryModel(Model, MLReadable["RecoveryModel"], MLWritable):
    """Keeps every row, and adds ``NAME_repaired`` and ``NAME_status`` for each value column."""

    def __init__(self, java: Any) -> None:
        super().__init__()
        self._java = java
        self._resetUid(java.uid())

    @property
    def fitted(self) -> Fit:
        """The factors, the labels and the summary of the run."""
        return Fit(Jvm(), self._java.fit())

    @translated()
    def update(self, rows: DataFrame) -> RecoveryModel:
        """Return a model that has also learnt from later rows."""
        return RecoveryModel(self._java.update(rows._jdf))

    def _transform(self, dataset: DataFrame) -> DataFrame:
        with translated():
            return DataFrame(self._java.transform(dataset._jdf), dataset.sparkSession)

    def write(self) -> MLWriter:
        return _ModelWriter(self)

    @classmethod
    def read(cls) -> MLReader[RecoveryModel]:
        return _ModelReader()


class _ModelWriter(MLWriter):
    """Writes metadata that name the Python class, and below them the Java stage."""

    def __init__(self, model: RecoveryModel) -> None:
        super().__init__()
        self._model = model

    def saveImpl(self, path: str) -> None:
        DefaultParamsWriter.saveMetadata(self._model, path, self.sc)
        with translated():
            self._model._java.write().save(path + _JAVA_STAGE)


class _ModelReader(MLReader[RecoveryModel]):
    def load(self, path: str) -> RecoveryModel:
        with translated():
            return RecoveryModel(Jvm(self.sparkSession).api.RecoveryModel.load(path + _JAVA_STAGE))


class RecoveryEstimator(
    Estimator[RecoveryModel], DefaultParamsReadable["RecoveryEstimator"], DefaultParamsWritable
):
    """Recovers a table of readings. Only ``valueCols`` must be set; the rest is inferred."""

    valueCols = _param("valueCols", "the value columns", TypeConverters.toListString)
    modeCols = _param("modeCols", "the key columns", TypeConverters.toListString)
    timeCols = _param("timeCols", "the columns that hold the time", TypeConverters.toListString)
    timeFormat = _param("timeFormat", "how times are written")
    timeZone = _param("timeZone", "the zone of times that state none")
    step = _param("step", "the spacing of the time grid, such as 15m")
    period = _param("period", "the length by which time is folded, such as 1d")
    missingValues = _param("missingValues", "the marks of no reading", TypeConverters.toListFloat)
    bounds = _param("bounds", "ranges such as rain=0:", TypeConverters.toListString)
    circular = _param("circular", "the angles, or none", TypeConverters.toListString)
    cumulative = _param("cumulative", "the running totals", TypeConverters.toListString)
    maxGap = _param("maxGap", "the longest gap to fill, such as 6h")
    replace = _param("replace", "all, or gaps to keep the outliers")
    model = _param("model", "the model, such as auto or singleton")
    regParam = _param("regParam", "lambda, the weight of the outliers", TypeConverters.toFloat)
    ranks = _param("ranks", "the Tucker ranks", TypeConverters.toListInt)
    maxIter = _param("maxIter", "the maximum number of iterations", TypeConverters.toInt)
    seed = _param("seed", "the seed of sketches and held-out cells", TypeConverters.toInt)

    def __init__(self, **params: Unpack[_StageOptions]) -> None:
        super().__init__()
        self.setParams(**params)

    def setParams(self, **params: Unpack[_StageOptions]) -> RecoveryEstimator:
        """Set some parameters, and return this stage."""
        return self._set(**params)

    def _fit(self, dataset: DataFrame) -> RecoveryModel:
        with translated():
            stage = Jvm(dataset.sparkSession).api.RecoveryEstimator(self.uid)
            for param, value in self.extractParamMap().items():
                stage.set(stage.getParam(param.name).w(value))
            return RecoveryModel(stage.fit(dataset._jdf))
