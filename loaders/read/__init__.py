"""From bytes to records, in each syntax. What a record means is left to `map`."""
