"""What every study shares: inputs, results, compiled kernels, life models and the renewal solver."""
