"""The part of a URL after the "?", which holds the whole scenario."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from urllib.parse import parse_qs, urlencode

# None removes a key, and a list repeats it.
Changes = Mapping[str, str | Sequence[str] | None]


@dataclass(frozen=True)
class Query:
    values: Mapping[str, Sequence[str]]

    @classmethod
    def parse(cls, search: str) -> "Query":
        return cls(parse_qs(search.removeprefix("?"), keep_blank_values=True))

    def __str__(self) -> str:
        return urlencode(self.values, doseq=True, safe=":,@")

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def get(self, key: str, default: str = "") -> str:
        return self.values[key][-1] if key in self.values else default

    def all(self, key: str) -> list[str]:
        return list(self.values.get(key, ()))

    def under(self, prefix: str) -> dict[str, str]:
        """For "mp", what `mp.gain=0.5` and its like say."""
        start = f"{prefix}."
        return {k.removeprefix(start): self.get(k) for k in self.values if k.startswith(start)}

    def changed(self, changes: Changes) -> "Query":
        """As in the browser, setting a key clears those under it: a new `mp` has no `mp.gain`."""
        kept = {
            key: values
            for key, values in self.values.items()
            if key not in changes and key.partition(".")[0] not in changes
        }
        for key, value in changes.items():
            if value is not None:
                kept[key] = [value] if isinstance(value, str) else list(value)
        return Query(kept)
