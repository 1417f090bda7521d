"""Runs a peer from file to file and prints its iterations: peer.py NAME INPUT OUTPUT [REFERENCE]."""

import runpy
import sys

import numpy as np

name, source, target = sys.argv[1:4]
data = np.load(source)
lam = 1.2 * sum(max(n, data.size / n) ** -0.5 for n in data.shape)
mu = 1.5 * np.abs(data).mean() / lam

if name == "numpy":
    low_rank, iterations = runpy.run_path(sys.argv[4])["singleton"](data, mu=mu, tol=1e-3)
else:
    from tensorly.decomposition import robust_pca

    # What converged soonest in a small search at 100^3. Its mu is our 1 / mu.
    tuned = dict(reg_E=lam, mu_init=0.5 / mu, learning_rate=1.2, tol=5e-4 * np.linalg.norm(data))
    low_rank, _, errors = robust_pca(
        data, return_errors=True, verbose=0, **(tuned if name == "tensorly" else {}))
    iterations = len(errors)

np.save(target, low_rank)
print(iterations)
