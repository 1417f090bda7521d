"""Repairs a cube with only Tucker factors as its state: tucker_peer.py INPUT OUTPUT RANK.

It is the method of docs/factored.md without the checks. It is told the rank, takes the gaps to be
spread evenly, and makes one refinement pass, whose number it prints.
"""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

SIDE = 48


def deviation(residuals: Array, axis: int | None = None) -> Any:
    return np.nanmedian(np.abs(residuals), axis=axis, keepdims=axis is not None) / 0.6745


def within(residuals: Array, bound: float | Array) -> tuple[Array, Array]:
    """The residuals, with 0 at gaps and outliers; and which ones were kept."""
    kept = np.abs(residuals) <= bound
    return (residuals.view(f"i{residuals.itemsize}") * kept).view(residuals.dtype), kept


def flat(tensor: Array, mode: int) -> Array:
    return np.moveaxis(tensor, mode, 0).reshape(tensor.shape[mode], -1)


def multiply(core: Array, a: Array, b: Array, c: Array) -> Array:
    product: Array = b @ np.tensordot(a, core, 1) @ c.T
    return product


def fit_sample(sample: Array, rank: int) -> tuple[Array, list[Array]]:
    """Alternates a truncated HOSVD with the rejection of residuals beyond a falling bound."""
    fit, bound = np.zeros_like(sample), 3 * deviation(sample)
    for _ in range(25):
        residuals, kept = within(sample - fit, bound)
        target = fit + residuals / kept.mean() ** 0.5
        bases = [np.linalg.eigh(m @ m.T)[1][:, -rank:] for m in (flat(target, n) for n in range(3))]
        core = multiply(target, *(u.T for u in bases))
        fit = multiply(core, *bases)
        bound = max(0.7 * bound, 4 * deviation((sample - fit).ravel()[::11]))
    return core, bases


def extend(fibres: Array, design: Array) -> Array:
    """Each row of the fibres, as a robust combination of the design's rows."""
    rows, solver = np.zeros((len(fibres), len(design))), np.linalg.pinv(design)
    for _ in range(10):
        residuals = fibres - rows @ design
        residuals, kept = within(residuals, 3.5 * deviation(residuals[:, ::9], axis=1))
        rows += residuals @ solver / kept.mean(axis=1, keepdims=True)
    return rows


def refine(data: Array, core: Array, factors: list[Array]) -> tuple[Array, list[Array]]:
    """One scaled gradient step on orthonormal factors, a plane at a time."""
    a, b, c = (u.astype(data.dtype) for u in factors)
    planes = np.tensordot(a, core.astype(data.dtype), 1)
    bound = float(3.5 * deviation(data[0] - b @ planes[0] @ c.T))
    inner, of_b, of_c, count = np.zeros(planes.shape), np.zeros(b.shape), np.zeros(c.shape), 0
    for i, small in enumerate(planes):
        residuals, kept = within(data[i] - b @ small @ c.T, bound)
        right = residuals @ c
        inner[i] = b.T @ right
        of_b += right @ small.T
        of_c += residuals.T @ (b @ small)
        count += int(np.count_nonzero(kept))
    gradients, length = (flat(inner, 0) @ flat(core, 0).T, of_b, of_c), data.size / count
    moved = [
        u + length * np.linalg.solve(flat(core, n) @ flat(core, n).T, (g - u @ (u.T @ g)).T).T
        for n, (u, g) in enumerate(zip(factors, gradients, strict=False))
    ]
    return core + length * np.tensordot(factors[0].T, inner, 1), moved


def main(source: str, target: str, rank: str) -> None:
    data = np.load(source, mmap_mode="r")
    picks = [np.linspace(0, size - 1, min(size, SIDE)).astype(int) for size in data.shape]
    core, bases = fit_sample(data[np.ix_(*picks)].astype(float), int(rank))
    factors, triangles = [], []
    for n, size in enumerate(data.shape):
        fibres = data[np.ix_(*(np.arange(size) if m == n else picks[m] for m in range(3)))]
        design = multiply(core, *(np.eye(len(core)) if m == n else bases[m] for m in range(3)))
        q, r = np.linalg.qr(extend(flat(fibres, n).astype(float), flat(design, n)))
        factors.append(q)
        triangles.append(r)
    core, factors = refine(data, multiply(core, *triangles), factors)

    a, b, c = (u.astype(data.dtype) for u in factors)
    planes = np.tensordot(a, core.astype(data.dtype), 1)
    bound = float(5 * deviation(data[0] - b @ planes[0] @ c.T))
    with open(target, "wb") as out:
        np.lib.format.write_array_header_1_0(out, np.lib.format.header_data_from_array_1_0(data))
        for plane, small in zip(data, planes, strict=False):
            fit = b @ small @ c.T
            np.copyto(fit, plane, where=np.abs(plane - fit) <= bound)
            fit.tofile(out)
    print(1)


main(*sys.argv[1:])
