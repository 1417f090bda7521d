"""Runs a peer from file to file and prints its iterations: peer.py NAME INPUT OUTPUT."""

import sys
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def threshold_singular_values(tensor: Array, mode: int, threshold: float) -> Array:
    """By the eigenvectors of the unfolding's Gram matrix, which is the fastest exact way."""
    moved = np.moveaxis(tensor, mode, 0)
    unfolded = moved.reshape(len(moved), -1)
    squares, vectors = np.linalg.eigh(unfolded @ unfolded.T)
    kept = squares > threshold**2
    left = vectors[:, kept] * (1 - threshold / np.sqrt(squares[kept]))
    return np.moveaxis((left @ (vectors[:, kept].T @ unfolded)).reshape(moved.shape), 0, mode)


def adal(data: Array, lam: float, mu: float, tolerance: float) -> tuple[Array, int]:
    """Algorithm 2.2 of Goldfarb and Qin, on Y = B - E and with the multipliers scaled by mu."""
    y, multipliers, bound = data, np.zeros((data.ndim, *data.shape)), mu * lam / data.ndim
    iteration = 0
    while True:
        iteration += 1
        mean, squares = np.zeros_like(data), 0.0
        for mode, multiplier in enumerate(multipliers):
            x = threshold_singular_values(y + multiplier, mode, mu)
            mean += x
            multiplier -= x
            x -= y
            squares += float(np.linalg.norm(x)) ** 2
        center = multipliers.mean(axis=0)
        previous, y = y, np.clip(data + center, -bound, bound) - center
        multipliers += y
        change = max(np.sqrt(squares / data.ndim), np.linalg.norm(y - previous))
        if change <= tolerance * np.linalg.norm(y):
            return mean / data.ndim, iteration


name, source, target = sys.argv[1:]
data = np.load(source)
lam = 1.2 * sum(max(n, data.size / n) ** -0.5 for n in data.shape)
mu = 1.5 * np.abs(data).mean() / lam

if name == "numpy":
    low_rank, iterations = adal(data, lam, mu, 1e-3)
else:
    from tensorly.decomposition import robust_pca

    # What converged soonest in a small search at 100^3. Its mu is our 1 / mu.
    tuned = dict(reg_E=lam, mu_init=0.5 / mu, learning_rate=1.2, tol=5e-4 * np.linalg.norm(data))
    low_rank, _, errors = robust_pca(
        data, return_errors=True, verbose=0, **(tuned if name == "tensorly" else {})
    )
    iterations = len(errors)

np.save(target, low_rank)
print(iterations)
