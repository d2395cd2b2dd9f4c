"""The works that a MARC 21 record names, with their parts and links."""
