"""The package's exceptions, and their translation from Java's."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import contextmanager

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException


class HorpcaError(Exception):
    """A run failed. The cause holds Java's stack trace."""


class InvalidInputError(HorpcaError, ValueError):
    """The data or the options are at fault, so trying again will not help."""


class NotConvergedError(HorpcaError, RuntimeError):
    """A run with ``require_convergence`` reached its iteration limit."""


class StorageError(HorpcaError, OSError):
    """A file system failed, or another writer came first. Trying again may help."""


_BY_JAVA_CLASS: dict[str, type[HorpcaError]] = {
    "io.horpca.InvalidInputException": InvalidInputError,
    "io.horpca.NotConvergedException": NotConvergedError,
    "java.io.UncheckedIOException": StorageError,
}

_IRREGULAR_KEYWORDS = {"lambda": "lambda_", "missing-value": "missing_values"}


def _as_keyword(option: re.Match[str]) -> str:
    return f"`{_IRREGULAR_KEYWORDS.get(option[1], option[1].replace('-', '_'))}`"


@contextmanager
def translated() -> Iterator[None]:
    """Raise Java's exceptions as ours, with the options in their messages spelled as keywords."""
    try:
        yield
    except (Py4JJavaError, PySparkException) as error:
        # PySpark wraps the Java exceptions that it knows, IllegalArgumentException among them.
        java = getattr(
            error, "java_exception" if isinstance(error, Py4JJavaError) else "_origin", None
        )
        if java is None:
            raise
        kind = _BY_JAVA_CLASS.get(java.getClass().getName(), HorpcaError)
        message = (java.getCause() if kind is StorageError else java).getMessage()
        raise kind(re.sub(r"`([a-z-]+)`", _as_keyword, message or java.toString())) from error
