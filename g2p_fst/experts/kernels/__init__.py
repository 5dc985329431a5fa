"""Numba kernels for the experts, run through `fst.native`."""
