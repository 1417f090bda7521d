"""The way into a session's JVM, and the copying of arrays across it."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
from py4j.java_gateway import JavaClass
from pyspark.sql import DataFrame, SparkSession

from horpca._errors import HorpcaError

FloatArray = npt.NDArray[np.float64]

# Py4J sends bytes as Base64 text, and holds several copies of a message.
_VALUES_PER_MESSAGE = 1 << 20
_JAVA_DOUBLE = np.dtype(">f8")


def jar_path() -> str:
    """Return the path of the jar that came with this package, for ``spark.jars``."""
    package = Path(__file__).parent
    # A package that is imported from the jar lies within it.
    for jar in (package / "horpca.jar", package.parent):
        if jar.is_file():
            return str(jar)
    raise HorpcaError(
        f"{package} has no jar. Install the wheel, or import the package from the jar."
    )


class Jvm:
    """The Java API within a session's JVM."""

    def __init__(self, session: SparkSession | None = None) -> None:
        session = session or SparkSession.getActiveSession()
        if session is None:
            session = SparkSession.builder.config("spark.jars", jar_path()).getOrCreate()
        if type(session).__module__.startswith("pyspark.sql.connect"):
            raise HorpcaError(
                "horpca needs RDDs, which Spark Connect lacks. Use a classic session."
            )
        self.session = session
        context: Any = session.sparkContext
        self._gateway = context._gateway
        self.context = context._jsc
        self.api: Any = self._gateway.jvm.io.horpca
        if not isinstance(self.api.Horpca, JavaClass):
            raise HorpcaError(
                "horpca.jar is not on the session's class path. Start Spark with spark.jars set "
                "to horpca.jar_path(), or with --jars horpca.jar."
            )

    def data_frame(self, rows: Any) -> DataFrame:
        return DataFrame(rows, self.session)

    def array(self, element: str, values: Sequence[object]) -> Any:
        """Return a short Java array, such as varargs need, given the name of its element type."""
        array = self._gateway.new_array(self._class(element), len(values))
        for index, value in enumerate(values):
            array[index] = value
        return array

    def doubles(self, values: FloatArray) -> Any:
        """Copy an array into a Java ``double[]``, in row-major order."""
        flat = values.ravel()
        array = self._gateway.new_array(self._class("double"), flat.size)
        for start in range(0, flat.size, _VALUES_PER_MESSAGE):
            part = flat[start : start + _VALUES_PER_MESSAGE].astype(_JAVA_DOUBLE)
            buffer = self._class("java.nio.ByteBuffer").wrap(part.tobytes())
            buffer.asDoubleBuffer().get(array, start, part.size)
        return array

    def numpy(self, array: Any) -> FloatArray:
        """Copy a Java ``double[]`` into a flat array."""
        values = np.empty(len(array))
        for start in range(0, values.size, _VALUES_PER_MESSAGE):
            part = values[start : start + _VALUES_PER_MESSAGE]
            buffer = self._class("java.nio.ByteBuffer").allocate(part.nbytes)
            buffer.asDoubleBuffer().put(array, start, part.size)
            part[:] = np.frombuffer(buffer.array(), _JAVA_DOUBLE)
        return values

    def _class(self, name: str) -> Any:
        return getattr(self._gateway.jvm, name)
