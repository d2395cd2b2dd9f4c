"""Other standards' records as MARC 21, so that one mapping serves them all."""
