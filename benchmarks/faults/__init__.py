"""Kills, outages and long runs."""
