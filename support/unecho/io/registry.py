"""The public field data: where each file is found, and how it is fetched and verified."""

import functools
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from unecho.core.errors import InputError, unknown_name
from unecho.core.files import atomic, checksum
from unecho.core.locations import cache_folder

_TIMEOUT = 20
_PROXY_VARIABLES = ("http_proxy", "https_proxy", "all_proxy")


class UnavailableError(InputError):
    """A public file that cannot be had just now."""


@dataclass(frozen=True)
class Dataset:
    """One public file. Its `name` is its path in ``UNECHO_DATA`` and in the cache."""

    name: str
    about: str
    url: str
    sha256: str
    credit: str = ""

    @property
    def _cached(self) -> Path:
        return cache_folder() / "field" / self.name

    def find(self) -> Path | None:
        """A verified copy in ``UNECHO_DATA`` or else in the cache, if there is one."""
        if (folder := os.environ.get("UNECHO_DATA")) and (
            path := Path(folder, self.name)
        ).is_file():
            if checksum(path) != self.sha256:
                raise InputError(
                    f"{path} is not the published file: its checksum differs. Remove or replace it."
                )
            return path
        intact = self._cached.is_file() and checksum(self._cached) == self.sha256
        return self._cached if intact else None

    def fetch(self) -> Path:
        """A verified copy, downloaded into the cache if there is none and that is allowed."""
        if path := self.find():
            return path
        if os.environ.get("UNECHO_OFFLINE", "0") not in ("", "0"):
            raise UnavailableError(
                f"{self.name} is not in UNECHO_DATA or the cache, and UNECHO_OFFLINE is set."
            )
        import pooch  # Slow to import, and seldom needed.

        downloader = pooch.HTTPDownloader(timeout=_TIMEOUT)
        self._cached.parent.mkdir(parents=True, exist_ok=True)
        with atomic(self._cached) as draft:
            try:
                downloader(self.url, str(draft), None)
            except (OSError, ValueError) as error:
                # The error's own words may hold a proxy's password.
                proxied = any(name.lower() in _PROXY_VARIABLES for name in os.environ)
                suspects = "the network and the proxy's settings" if proxied else "the network"
                raise UnavailableError(
                    f"{self.name} could not be downloaded ({type(error).__name__}). "
                    f"Check {suspects}, or put a copy in UNECHO_DATA."
                ) from error
            if checksum(draft) != self.sha256:
                raise UnavailableError(f"The download of {self.name} has the wrong checksum.")
        return self._cached


@functools.cache
def datasets() -> dict[str, Dataset]:
    """Every registered file, by name."""
    listed = tomllib.loads(Path(__file__).with_name("datasets.toml").read_text(encoding="utf-8"))
    return {name: Dataset(name, **facts) for name, facts in listed.items()}


def dataset(name: str) -> Dataset:
    """The registered file of this name."""
    if name not in datasets():
        raise unknown_name("data set", name, datasets())
    return datasets()[name]
