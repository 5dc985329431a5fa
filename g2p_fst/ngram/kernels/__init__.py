"""Numba kernels for training, run through `fst.native`."""
