#!/usr/bin/env python3
"""Django's commands: the same as `siteassess manage`."""

import sys

from siteassess.cli import main

if __name__ == "__main__":
    sys.exit(main(["manage", *sys.argv[1:]]))
