"""Ids, derived from records or drawn at random, and digests for looking things up by what they say."""

import hashlib
import os

ALPHABET = "0123456789abcdefghjkmnpqrstvwxyz"  # Crockford's base 32: nothing to misread in a citation
_TO_ALPHABET = ALPHABET.encode() * 8
_CHARACTERS = 12


def new_id(prefix: str) -> str:
    """A letter that tells the kind of thing, then 60 random bits."""
    return prefix + os.urandom(_CHARACTERS).translate(_TO_ALPHABET).decode()


def derived_id(prefix: str, *parts: str) -> str:
    """Of the same shape, and the same in every catalogue that makes it from the same parts."""
    hashed = hashlib.blake2b("\x1f".join(parts).encode(), digest_size=_CHARACTERS).digest()
    return prefix + hashed.translate(_TO_ALPHABET).decode()


def digest(*parts: str) -> str:
    """Short and of fixed length, so that an index takes it however long the text is."""
    return hashlib.blake2b("\x1f".join(parts).encode(), digest_size=12).hexdigest()
