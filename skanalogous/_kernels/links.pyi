# Used only from other kernels.
