"""What running a server takes: probes, metrics, logs, rate limits, and a proxy in front."""
