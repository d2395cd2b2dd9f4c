"""From descriptions to nodes, a batch of records in each change."""
