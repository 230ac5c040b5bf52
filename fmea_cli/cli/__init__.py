"""The `fmea` command: one thin module per subcommand."""
