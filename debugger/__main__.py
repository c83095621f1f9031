"""`python -m debugger` is `ldbg`."""

import sys

from debugger.cli import main

if __name__ == "__main__":
    sys.exit(main())
