"""Where an installed application starts."""

import os
import sys

from moveout.runtime.compile_jobs import HELPER, serve
from moveout_app.main import main

if HELPER in os.environ:
    serve()
else:
    sys.exit(main())
