"""Run with `python app.py`, or serve `app:server` with any WSGI server."""

from mse_app.server import create_app, run_server

app = create_app()
server = app.server

if __name__ == "__main__":
    run_server(app)
