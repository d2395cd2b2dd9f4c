"""Who did what in a MARC 21 record, and when."""
