"""Compiles the kernels before they are needed: at an install, for a bundle, or while the window is idle."""
