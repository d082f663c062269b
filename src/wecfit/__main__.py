"""Make ``python -m wecfit`` the same as ``wecfit``."""

from wecfit.cli import main

raise SystemExit(main())
