"""Data that a Dask worker rebuilds from files, so that they are sent to it only once."""

from abc import ABC, abstractmethod
from pathlib import Path


class Portable(ABC):
    id: str  # The name of its folder.
    fingerprint: str  # Changes with the files.

    @abstractmethod
    def files(self) -> dict[str, bytes]:
        """By name, as they were when it was read."""

    @classmethod
    @abstractmethod
    def read(cls, folder: Path) -> "Portable": ...
