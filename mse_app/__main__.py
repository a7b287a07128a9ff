"""Where the `mse` command starts."""

import gc


def start() -> None:
    gc.disable()  # Importing makes many objects and little garbage.
    from mse_app.cli import main

    gc.freeze()
    gc.enable()
    main()


if __name__ == "__main__":
    start()
