import sys

from siteassess.cli import main

sys.exit(main())
