"""`python -m ozone` is the `ozone` command."""

from ozone.cli import main

main()
