"""Each module prints ratios measured within one run: `python -m benchmarks.NAME`, on an idle machine."""
