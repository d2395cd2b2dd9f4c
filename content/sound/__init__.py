"""Finding music by its sound: humming, audio matching, and the alignment of recordings with scores."""
