"""Transport in the least time: checking the input, calling a kernel, and proving the result."""
