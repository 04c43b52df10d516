"""Where an installed application starts."""

import sys

from moveout_app.main import main

sys.exit(main())
