"""`python -m benchmarks` measures the product's speed, and `python -m benchmarks.calibration` its verdicts."""
