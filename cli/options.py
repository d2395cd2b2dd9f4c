"""The options that commands share, and the settings that they and the environment make."""

import getpass
import os
from pathlib import Path
from typing import Annotated

import platformdirs
import typer

from ..schema.settings import DEFAULT_BASE_URL, Settings, checked_base_url
from .environment import from_environment

Data = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="The data folder. Default: OPUSGRAPH_DATA, else your user-data folder."),
]
BaseUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help=f"What URIs start with. Default: OPUSGRAPH_BASE_URL, else {DEFAULT_BASE_URL}."),
]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 picks a free one.")]


def settings_for(context: typer.Context | None, data: Path | None, base_url: str | None = None) -> Settings:
    """`--data` may stand before the command or after it."""
    env = os.environ
    folder = data or (context and context.obj) or env.get("OPUSGRAPH_DATA") or platformdirs.user_data_path("opusgraph")
    return Settings(
        data=Path(folder).expanduser(),
        base_url=checked_base_url(base_url or env.get("OPUSGRAPH_BASE_URL") or DEFAULT_BASE_URL),
        **from_environment(),
    )


def local_user() -> str:
    """Who signs the changes that are made from the command line."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"
