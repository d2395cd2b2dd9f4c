"""What the fields of a MARC 21 record say."""
