"""What the benchmarks share: made-up catalogues, engines, servers and clients."""
