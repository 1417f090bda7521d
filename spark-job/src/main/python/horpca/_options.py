"""The keyword options, and their way into the Java API's builders.

Each is an option of the command line, with underscores for dashes. ``None`` leaves the default.
"""

from __future__ import annotations

import operator
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, SupportsFloat, SupportsIndex, TypedDict

from horpca._errors import InvalidInputError
from horpca._jvm import Jvm

Location = str | os.PathLike[str]
Names = str | Sequence[str]


class LayoutOptions(TypedDict, total=False):
    """How a file or a table becomes a tensor: the methods of ``Layout.Builder``."""

    variable: str | None
    missing_values: float | Sequence[float] | None
    mask: Location | None
    where: str | None
    modes: Names | None
    group_by: Names | None
    values: Names | None
    time: Names | None
    time_format: str | None
    time_zone: str | None
    step: str | None
    period: str | None
    duplicates: Literal["mean", "first", "last", "fail"] | None
    delimiter: str | None
    decimal: str | None
    sheet: str | None
    bounds: Names | None
    circular: Names | None
    cumulative: Names | None
    max_gap: str | int | None
    replace: Literal["all", "gaps"] | None
    extend: Literal["none", "all"] | None


class SolverOptions(TypedDict, total=False):
    """What to solve, and how: the methods of ``Options.Builder``."""

    model: str | None
    lambda_: float | None
    weights: Sequence[float] | None
    ranks: Sequence[int] | None
    mode: str | int | None
    mu: float | None
    smooth: str | int | None
    warm_start: Location | None
    window: str | int | None
    tolerance: float | None
    max_iterations: int | None
    require_convergence: bool | None
    seed: int | None
    svd: str | None
    block_shape: Sequence[int] | None
    precision: str | None
    rank_threshold: float | None
    cp_rank: int | None
    checkpoint_dir: Location | None
    checkpoint_every: int | None
    resume: bool | None


class OutputOptions(TypedDict, total=False):
    """What goes into an output folder, and into a lasting table."""

    outputs: Names | None
    output_format: str | None
    output_table: Location | None
    overwrite: bool | None


class RecoverOptions(LayoutOptions, SolverOptions):
    """The options of a recovery that stays in memory."""


class PublishedRecoverOptions(RecoverOptions, OutputOptions):
    """The options of a recovery with an output."""


class PublishedApplyOptions(LayoutOptions, OutputOptions):
    """The options for applying a fit, with an output."""


def split(options: Mapping[str, object], *groups: type) -> list[dict[str, object]]:
    """Return the options that are given, for each of some groups, and refuse any other."""
    for name in options:
        if not any(name in group.__annotations__ for group in groups):
            hint = " without `output`" if name in OutputOptions.__annotations__ else ""
            raise TypeError(f"unexpected keyword argument {name!r}{hint}")
    given = {name: value for name, value in options.items() if value is not None}
    return [{k: v for k, v in given.items() if k in group.__annotations__} for group in groups]


def build(jvm: Jvm, builder: Any, options: Mapping[str, object]) -> Any:
    """Call a builder's method for each option, and return what it builds."""
    methods = {each.getName(): each for each in builder.getClass().getMethods()} if options else {}
    for name, value in options.items():
        first, *rest = name.split("_")
        method = first + "".join(word.title() for word in rest)
        parameters = list(methods[method].getParameterTypes())
        if parameters or value:  # A switch takes no argument.
            getattr(builder, method)(*(_convert(jvm, name, value, each) for each in parameters))
    return builder.build()


def output(jvm: Jvm, folder: Location, options: Mapping[str, Any]) -> Any:
    """Return the ``Output`` with these options."""
    result = jvm.api.Output.to(os.fspath(folder))
    if "outputs" in options:
        only = next(each for each in result.getClass().getMethods() if each.getName() == "only")
        result = result.only(
            _convert(jvm, "outputs", options["outputs"], only.getParameterTypes()[0])
        )
    if "output_format" in options:
        result = result.format(options["output_format"])
    if "output_table" in options:
        result = result.table(os.fspath(options["output_table"]))
    return result.overwriting() if options.get("overwrite") else result


def _convert(jvm: Jvm, name: str, value: object, java_type: Any) -> Any:
    """Return an option's value as the argument for a parameter of some Java type."""
    if java_type.isArray():
        element = java_type.getComponentType()
        values = value if isinstance(value, Iterable) and not isinstance(value, str) else [value]
        return jvm.array(element.getName(), [_convert(jvm, name, v, element) for v in values])
    if java_type.isEnum():
        constants = {each.toString(): each for each in java_type.getEnumConstants()}
        if str(value) not in constants:
            raise InvalidInputError(f"`{name}` is {value!r}; use one of {', '.join(constants)}.")
        return constants[str(value)]
    kind = java_type.getName()
    if kind == "double" and isinstance(value, SupportsFloat):
        return float(value)
    if kind in ("int", "long") and isinstance(value, SupportsIndex):
        return operator.index(value)
    if kind == "java.lang.String" and isinstance(value, str | int | os.PathLike):
        return os.fspath(value) if isinstance(value, os.PathLike) else str(value)
    wanted = {"double": "a number", "java.lang.String": "text"}.get(kind, "an integer")
    raise TypeError(f"`{name}` is {value!r}; give {wanted}.")
