"""`python -m dsmgraph`."""

import sys

from dsmgraph.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
