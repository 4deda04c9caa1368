"""The kernels in plain Python: twins of the submodules of `hitchcock._native`."""
