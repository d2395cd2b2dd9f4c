"""The stored format's versions, and the steps between them."""
