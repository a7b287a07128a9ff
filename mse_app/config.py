"""The server's settings, from MSE_* environment variables. docs/hosting/hosting.md lists them."""

import os
import re
from difflib import get_close_matches
from functools import cache
from importlib.util import find_spec
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    BeforeValidator,
    Field,
    IPvAnyNetwork,
    SecretStr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from mse_core import limits
from mse_core.errors import InputError

PREFIX = "MSE_"
_PATH = r"^(/[A-Za-z0-9_-][A-Za-z0-9_.-]*)*/?$"
# For each setting that is a URL, its schemes, and the package that each needs.
_SCHEMES = {
    "public_url": {"https": "", "http": ""},
    "redis_url": {"redis": "redis", "rediss": "redis", "unix": "redis"},
    "database_url": {"postgresql": "psycopg", "postgres": "psycopg", "sqlite": ""},
}


def _items(text: Any) -> Any:
    return text.lower().replace(",", " ").split() if isinstance(text, str) else text


def _names(text: Any) -> Any:
    """As the proxy writes them: in their own case, and with any spaces inside."""
    return (
        [name.strip() for name in text.split(",") if name.strip()]
        if isinstance(text, str)
        else text
    )


def _setting(default: Any, meaning: str, **checks: Any) -> Any:
    return Field(default, description=meaning, **checks)


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True)

    home: str = _setting(
        "", "The data folder: users' stocks and fits. If unset, the account's usual one."
    )
    password: SecretStr | None = _setting(None, "The password that members share.")
    user_header: str = _setting(
        "", "The header in which a trusted proxy names the user.", pattern="^[A-Za-z0-9-]*$"
    )
    admin_password: SecretStr | None = _setting(
        None, "Beside `MSE_PASSWORD`, the one with which an administrator signs in."
    )
    admins: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_names)] = _setting(
        (), "Under single sign-on, the administrators' names, with commas."
    )
    quota_megabytes: float = _setting(500, "What one person may store. 0 is no limit.", ge=0)
    open: bool = _setting(False, "Whoever can reach the server is a member.")
    workshop: bool = _setting(False, "What `mse serve --workshop` sets.")
    trusted_proxies: Annotated[tuple[IPvAnyNetwork, ...], NoDecode, BeforeValidator(_items)] = (
        _setting((), "Addresses or networks, with commas, whose forwarding headers are believed.")
    )
    public_url: str = _setting(
        "", "Where people open the app, for links and QR codes. `https` makes cookies Secure."
    )
    url_prefix: str = _setting(
        "",
        "The path under which the app is served. If unset, that of the public URL.",
        pattern=_PATH,
    )
    allowed_hosts: Annotated[tuple[str, ...], NoDecode, BeforeValidator(_items)] = _setting(
        (), "Further host names to answer to, with commas."
    )
    secret_key: SecretStr | None = _setting(
        None,
        "Signs cookies and cache entries. If unset, it is made and kept in the data folder.",
        min_length=32,
    )
    sign_in_hours: int = _setting(12, "How long signing in with the password lasts.", ge=1)
    database_url: str = _setting("", "A PostgreSQL URL. If unset, SQLite in the data folder.")
    redis_url: str = _setting("", "A Redis URL, to share the cache and the rate limits.")
    dask_scheduler: str = _setting("", "The address of a Dask scheduler, for heavy work.")
    max_replicates: int = _setting(100_000, "Of one request.", ge=1, le=limits.REPLICATES)
    max_simulated_years: int = _setting(
        3_000_000, "Of one request: replicates × years × pooled OMs.", ge=1
    )
    cache_megabytes: int = _setting(
        110, "Memory in which each worker keeps futures and runs. Raise it for large runs.", ge=32
    )
    heavy_jobs: int = _setting(1, "Heavy jobs that each worker runs at once.", ge=1, le=16)
    heavy_queue: int = _setting(8, "Heavy jobs that may wait in each worker.", ge=0, le=24)
    heavy_per_minute: int = _setting(30, "Heavy jobs that one visitor may start a minute.", ge=1)
    metrics_token: SecretStr | None = _setting(None, "A bearer token that opens `/metrics`.")
    log: Literal["auto", "json", "quiet"] = _setting(
        "auto",
        "`json` logs every request, and `quiet` only warnings, as text. "
        "`auto` is `json` with a password, a user header or open access.",
    )

    @property
    def is_hosted(self) -> bool:
        return bool(self.password or self.user_header or self.open)

    @property
    def is_local(self) -> bool:
        """Nobody has said how people sign in, so only this machine may connect."""
        return not (self.is_hosted or self.workshop)

    @field_validator(*_SCHEMES)
    @classmethod
    def _usable(cls, url: str, about: ValidationInfo) -> str:
        if not url:
            return url
        schemes, parts = _SCHEMES[str(about.field_name)], urlsplit(url)
        package = schemes.get(parts.scheme.partition("+")[0])
        if package is None or "://" not in url:
            raise ValueError(f"it must start with {' or '.join(f'{s}://' for s in schemes)}")
        if package and not find_spec(package):
            raise ValueError(f'{package} is missing: install MSE Explorer with its "hosting" extra')
        if parts.scheme.startswith("sqlite") and parts.path.strip("/") in ("", ":memory:"):
            raise ValueError("it must name a file")
        try:
            parts.port  # noqa: B018 (Python's own error would quote what may be a password)
        except ValueError:
            raise ValueError("its port is not a number") from None
        if about.field_name == "public_url" and not (
            parts.hostname and re.match(_PATH, parts.path)
        ):
            raise ValueError("it must be a host name and a plain path")
        return url

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if sum(map(bool, (self.password, self.user_header, self.open))) > 1:
            raise ValueError("Set only one of MSE_PASSWORD, MSE_USER_HEADER and MSE_OPEN")
        if self.open and self.workshop:
            raise ValueError("A workshop limits guests to their room, so unset MSE_OPEN")
        if self.user_header and not self.trusted_proxies:
            raise ValueError("MSE_USER_HEADER needs MSE_TRUSTED_PROXIES, or anybody could send it")
        if self.admin_password and self.password in (None, self.admin_password):
            raise ValueError("MSE_ADMIN_PASSWORD needs an MSE_PASSWORD, and must differ from it")
        if self.admins and not self.user_header:
            raise ValueError("MSE_ADMINS needs MSE_USER_HEADER, which gives people their names")
        public = urlsplit(self.public_url)
        path, prefix = public.path.rstrip("/"), self.url_prefix.rstrip("/")
        if path and prefix and path != prefix:
            raise ValueError("The path of MSE_PUBLIC_URL differs from MSE_URL_PREFIX")
        self.url_prefix = prefix or path
        # As browsers write an origin.
        place = public.netloc.lower().removesuffix(":443" if public.scheme == "https" else ":80")
        self.public_url = self.public_url and f"{public.scheme}://{place}"
        return self


@cache
def config() -> Config:
    _refuse_typos()
    try:
        return Config()
    except ValidationError as error:
        first = error.errors()[0]
        place = f"{PREFIX}{str(first['loc'][0]).upper()}: " if first["loc"] else ""
        raise InputError(f"{place}{first['msg'].removeprefix('Value error, ')}.") from None


def _refuse_typos() -> None:
    """Only near misses, since platforms add variables of their own, such as MSE_SERVICE_HOST."""
    for variable in os.environ:
        name = variable.removeprefix(PREFIX).lower()
        if not variable.startswith(PREFIX) or name in Config.model_fields:
            continue
        if meant := get_close_matches(name, Config.model_fields, n=1, cutoff=0.75):
            raise InputError(f"{variable} is no setting. Did you mean {PREFIX}{meant[0].upper()}?")
