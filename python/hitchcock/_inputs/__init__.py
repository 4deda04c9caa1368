"""From what users pass to the checked arrays that kernels trust."""
