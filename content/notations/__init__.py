"""Melodies as people type them: note names, Plaine & Easie, ABC, contours and rhythms."""
