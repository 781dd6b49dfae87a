"""Integer and modular kernels: python-flint when it is installed, plain Python otherwise."""
