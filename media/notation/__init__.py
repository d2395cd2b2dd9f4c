"""Encoded scores: their notes, headers and engravings."""
