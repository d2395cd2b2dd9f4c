"""What does it sound like? Melody, lyrics, patterns, humming, audio matching and alignment."""
