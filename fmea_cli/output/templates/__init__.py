"""Starter sheets: their content in `templates.toml`, and the code that writes them."""
