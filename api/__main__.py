"""`python -m dedsum` is the command `ded`."""

from dedsum.cli import main

raise SystemExit(main())
