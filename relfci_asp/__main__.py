"""`python -m relfci_asp` is the `relfci` command."""

import sys

from relfci_asp.cli import main

if __name__ == "__main__":
    sys.exit(main())
