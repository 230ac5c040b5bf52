"""`python -m fmea_cli`, for when the `fmea` command is not on the PATH."""

from fmea_cli.cli.main import main

if __name__ == "__main__":
    main()
