"""R's own file format, with the S4 objects that rdata does not write by itself."""

import gzip
import io
from dataclasses import dataclass
from typing import Any

from rdata.conversion import convert_python_to_r_data
from rdata.conversion.to_r import DEFAULT_CLASS_MAP, build_r_char, build_r_object
from rdata.parser import RObject, RObjectType
from rdata.unparser._unparser import pack_r_object_info
from rdata.unparser._xdr import UnparserXDR

_IS_S4 = 16  # Among an object's general-purpose bits.


@dataclass(frozen=True)
class S4:
    package: str
    kind: str
    slots: dict[str, Any]  # None will not do: R stores a NULL slot as a special symbol.


@dataclass(frozen=True)
class _ClassOf:
    instance: S4


def rds(value: S4) -> bytes:
    """What R's `saveRDS` would write."""
    constructors: Any = {**DEFAULT_CLASS_MAP, S4: _instance, _ClassOf: _class_name}
    content = io.BytesIO()
    _Unparser(content).unparse_r_data(
        convert_python_to_r_data(value, constructor_dict=constructors)
    )
    return gzip.compress(content.getvalue(), compresslevel=4, mtime=0)


class _Unparser(UnparserXDR):
    def unparse_r_object(self, obj: RObject) -> None:
        if obj.info.type == RObjectType.S4 and obj.attributes:
            self.unparse_int(pack_r_object_info(obj.info))
            obj = obj.attributes
        super().unparse_r_object(obj)


def _instance(value: S4, converter: Any) -> RObject:
    attributes = converter.convert_to_r_attributes(value.slots | {"class": _ClassOf(value)})
    return build_r_object(RObjectType.S4, is_object=True, attributes=attributes, gp=_IS_S4)


def _class_name(value: _ClassOf, converter: Any) -> RObject:
    name = build_r_char(value.instance.kind, encoding="utf-8")
    package = converter.convert_to_r_attributes({"package": value.instance.package})
    return build_r_object(RObjectType.STR, value=[name], attributes=package)
