"""From the bytes of a file to the studies and side tables in it."""
