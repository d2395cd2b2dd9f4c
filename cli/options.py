"""The options that commands share, and the settings that they and the environment make."""

import getpass
import os
from pathlib import Path
from typing import Annotated

import platformdirs
import typer

from ..schema.settings import DEFAULT_BASE_URL, BoltAddress, Settings, checked_base_url

Data = Annotated[
    Path | None,
    typer.Option("--data", metavar="DIR", help="The data folder. Default: OPUSGRAPH_DATA, else your user-data folder."),
]
BaseUrl = Annotated[
    str | None,
    typer.Option(metavar="URL", help=f"What URIs start with. Default: OPUSGRAPH_BASE_URL, else {DEFAULT_BASE_URL}."),
]
Port = Annotated[int, typer.Option(min=0, max=65535, help="The port to listen on; 0 picks a free one.")]


def settings_for(context: typer.Context, data: Path | None, base_url: str | None = None) -> Settings:
    """`--data` may stand before the command or after it."""
    env = os.environ
    folder = data or context.obj or env.get("OPUSGRAPH_DATA") or platformdirs.user_data_path("opusgraph")
    origins = env.get("OPUSGRAPH_CORS_ORIGINS", "*").replace(",", " ").split()
    return Settings(
        data=Path(folder).expanduser(),
        base_url=checked_base_url(base_url or env.get("OPUSGRAPH_BASE_URL") or DEFAULT_BASE_URL),
        neo4j=_neo4j_address(),
        cors_origins=tuple(origin.rstrip("/") for origin in origins),
    )


def local_user() -> str:
    """Who signs the changes that are made from the command line."""
    try:
        return f"{getpass.getuser()} (command line)"
    except (KeyError, OSError):
        return "command line"


def _neo4j_address() -> BoltAddress | None:
    env = os.environ
    if not env.get("NEO4J_URI"):
        return None
    username = env.get("NEO4J_USERNAME") or "neo4j"
    return BoltAddress(env["NEO4J_URI"], username, env.get("NEO4J_PASSWORD"), env.get("NEO4J_DATABASE") or None)
