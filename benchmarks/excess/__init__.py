"""An input past each stated limit, for `benchmarks/limits.py` and the tests."""
