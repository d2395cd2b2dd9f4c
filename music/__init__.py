"""What the words mean: text, keys, numbers, vocabulary and titles. Pure, and below all else."""
