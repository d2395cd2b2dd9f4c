"""The addresses that programs ask, over HTTP."""
