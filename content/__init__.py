"""What does it sound like? Melody, lyrics, humming, audio matching and alignment."""
