"""Run with `python app.py`, which is `mse serve`; or serve `app:server` with any WSGI server."""

import sys

from mse_app.cli import main
from mse_app.server import create_app

if __name__ == "__main__":
    sys.argv.insert(1, "serve")
    main()
else:
    app = create_app()
    server = app.server
