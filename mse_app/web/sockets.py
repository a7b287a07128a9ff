"""What the operating system allows a listening server."""

import socket
import sys
from contextlib import suppress

CONNECTIONS = 900  # A phone holds several.
_ON_WINDOWS = 500  # It can watch only 512.
_OTHER_FILES = 124  # The database, kernels, logs and bodies that wait on disk.


def most_connections() -> int:
    """Raises the limit on open files as far as is needed and allowed. macOS starts at 256."""
    if sys.platform == "win32":
        return _ON_WINDOWS
    import resource

    wanted = CONNECTIONS + _OTHER_FILES
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= soft < wanted:
        with suppress(ValueError, OSError):
            resource.setrlimit(
                resource.RLIMIT_NOFILE, (wanted if hard < 0 else min(wanted, hard), hard)
            )
    soft = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
    return CONNECTIONS if soft < 0 else max(min(CONNECTIONS, soft - _OTHER_FILES), 10)


def check_free(host: str, port: int) -> None:
    """Raises OSError if the port is taken. On Windows, waitress would share it with its holder."""
    if sys.platform == "win32":
        for family, *_kinds, address in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM):
            with socket.socket(family) as probe:
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
                probe.bind(address)
