"""Single files packed with gzip, bzip2 or xz, opened in memory and within a limit."""

import bz2
import gzip
import io
import lzma
import re
import zlib
from typing import Any

from mse_core import limits
from mse_core.errors import InputError
from mse_core.i18n import _

_PIECE = 1 << 22
_XZ_MEMORY = 1 << 27  # Twice what the strongest of xz's presets needs.
_BZIP2 = re.compile(rb"BZh[1-9]1AY&SY")


def is_compressed(content: bytes) -> bool:
    starts = (b"\x1f\x8b", b"\xfd7zXZ\x00", b"\x28\xb5\x2f\xfd")
    return content.startswith(starts) or bool(_BZIP2.match(content))


def decompressed(content: bytes, most: int, is_head: bool = False) -> bytes:
    """`content` itself if it is not packed. With `is_head`, only the first `most` bytes."""
    if not is_compressed(content):
        return content[:most] if is_head else content
    if content.startswith(b"\x28"):
        raise InputError(_("This file is packed with zstd. Save it with gzip, bzip2 or xz."))
    unpacked = io.BytesIO()  # It gives up its bytes without a copy.
    try:
        stream = _opened(content)
        while piece := stream.read(min(_PIECE, most + (not is_head) - unpacked.tell())):
            unpacked.write(piece)
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise InputError(_("This file is damaged or cut short. Copy or save it again.")) from None
    limits.check(_("Unpacked bytes"), unpacked.tell(), most)
    return unpacked.getvalue()


def _opened(content: bytes) -> Any:
    if content.startswith(b"\xfd"):
        return _Xz(content)
    return (bz2.open if content.startswith(b"B") else gzip.open)(io.BytesIO(content))


class _Xz:
    """`lzma.open` would set aside as much memory as the file asks for."""

    def __init__(self, content: bytes) -> None:
        self._unread = content
        self._decoder = lzma.LZMADecompressor(lzma.FORMAT_XZ, _XZ_MEMORY)

    def read(self, size: int) -> bytes:
        if self._decoder.eof or not size:
            return b""
        piece, self._unread = self._decoder.decompress(self._unread, size), b""
        if not piece and not self._decoder.eof:
            raise EOFError
        return piece
