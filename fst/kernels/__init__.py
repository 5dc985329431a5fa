"""Numba kernels. They are imported only to be compiled: `fst.native` runs them."""
