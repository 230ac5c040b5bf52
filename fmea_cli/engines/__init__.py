"""The risk methods: one module each, listed in `registry`."""
