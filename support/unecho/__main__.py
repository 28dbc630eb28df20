"""``python -m unecho``: the same as the ``unecho`` command."""

import sys

from unecho.cli.main import main

sys.exit(main())
