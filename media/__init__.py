"""Where are the files? Storage, derivatives, leases and IIIF."""
