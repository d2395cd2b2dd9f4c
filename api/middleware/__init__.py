"""What every request passes: who asks, through which proxy and how often, and its log and metrics."""
