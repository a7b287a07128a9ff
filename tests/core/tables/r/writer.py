"""Just enough of R's formats to write invented files: dicts are named lists."""

import gzip
import struct
from dataclasses import dataclass, field

import numpy as np


@dataclass
class Marked:
    """A value with attributes. With no value, it is an S4 object."""

    value: object
    attributes: dict = field(default_factory=dict)


@dataclass
class Call:
    words: list


def words(*numbers):
    return struct.pack(f">{len(numbers)}i", *numbers)


HEADER = b"X\n" + words(2, 0x40000, 0x20300)


def rds(value):
    return gzip.compress(HEADER + item(value), 1, mtime=0)


def rdata(**objects):
    return gzip.compress(b"RDX2\n" + HEADER + tagged(objects), 1, mtime=0)


def characters(text):
    return words(9, len(text.encode())) + text.encode()


def tagged(values):
    pairs = (words(0x402, 1) + characters(name) + item(x) for name, x in values.items())
    return b"".join(pairs) + words(254)


def plain(value):
    """The value as a list or a flat array, and its attributes."""
    attributes = {}
    if isinstance(value, Marked):
        value, attributes = value.value, value.attributes
    if isinstance(value, dict):
        return [*value.values()], {"names": [*value]} | attributes, True
    if isinstance(value, tuple):
        return [*value], attributes, True
    if value is None:
        return None, attributes, False
    array = np.atleast_1d(value)
    shape = {"dim": array.shape * np.ones(1)} if array.ndim > 1 else {}
    return array.ravel("F"), shape | attributes, False


def item(value):
    if isinstance(value, Call):
        links = (words(2 if at else 6, 1) + characters(word) for at, word in enumerate(value.words))
        return b"".join(links) + words(254)
    values, attributes, is_list = plain(value)
    if values is None:
        kind, body = 25 if attributes else 254, b""
    elif is_list:
        kind, body = 19, b"".join(map(item, values))
    elif values.dtype.kind == "U":
        kind, body = 16, b"".join(map(characters, values))
    else:
        kind, body = 14, values.astype(">f8").tobytes()
    length = b"" if values is None else words(len(values))
    ending = tagged(attributes) if attributes else b""
    return words(kind | 0x200 * bool(attributes)) + length + body + ending


def text(value):
    """As `dput` and ADMB2R write it."""
    values, attributes, is_list = plain(value)
    if is_list:
        names = attributes.get("names", [""] * len(values))
        parts = (f"{name} = " * bool(name) + text(x) for name, x in zip(names, values, strict=True))
        return "structure(list(" + ",\n".join(parts) + "))"
    cells = ", ".join(repr(x).replace("nan", "NA").replace("'", '"') for x in values.tolist())
    return (
        f"structure(c({cells}), .Dim = {text(attributes['dim'])})" if attributes else f"c({cells})"
    )
