"""Runs first in the bundle, and before its kernels are compiled, so that they suit any CPU of its kind."""

import os

os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_CPU_FEATURES="")
