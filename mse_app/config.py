"""The server's settings, from MSE_* environment variables."""

from functools import cache

from pydantic import Field, ValidationError
from pydantic_settings import BaseSettings, SettingsConfigDict

from mse_core import limits
from mse_core.errors import InputError


class Config(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="MSE_", env_ignore_empty=True)

    max_replicates: int = Field(100_000, ge=1, le=limits.REPLICATES)
    max_simulated_years: int = Field(3_000_000, ge=1)  # Replicates x years x pooled OMs.
    database_url: str = ""  # Empty for SQLite, in the data folder.
    dask_scheduler: str = ""  # Empty for this machine's threads.
    public_url: str = ""
    url_prefix: str = ""


@cache
def config() -> Config:
    try:
        return Config()
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"MSE_{str(first['loc'][0]).upper()}: {first['msg']}.") from None
