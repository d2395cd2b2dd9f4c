"""The IIIF Image 3 and Presentation 3 APIs."""
