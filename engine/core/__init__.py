"""What everything else rests on: inputs, results, errors, caches and compiled kernels."""
