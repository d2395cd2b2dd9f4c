"""What the graph browser asks: neighbours, families, connections, and the records behind facts."""
