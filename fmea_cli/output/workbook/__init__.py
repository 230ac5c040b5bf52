"""Adds reports to an xlsx package, leaving every other part as it was."""
