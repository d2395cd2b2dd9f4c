"""Sound, scans and scores, and the files that give their structure."""
