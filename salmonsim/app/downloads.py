"""Links that give the user a file, which is made only when it is asked for."""

import asyncio
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

from shiny import ui
from shiny.session import require_active_session
from starlette.requests import Request
from starlette.responses import Response

from salmonsim.app import kit
from salmonsim.files.output import Content, add_files


def bytes_of(file: str, content: Content) -> bytes:
    """Give a file's bytes, just as a command would write them."""
    with tempfile.TemporaryDirectory() as folder:
        add_files(Path(folder), {file: content}, overwrite=False)
        return Path(folder, file).read_bytes()


def link(
    name: str,
    label: str,
    help: str,
    file: str,
    content: Callable[[], Content | bytes],
    why: str = "",
) -> Any:
    """Make a download, inside an output. `content` runs on a thread, and can read no input.

    `name` is its id, and `file` must be a safe name. With a reason `why`, it is greyed.
    """

    def made() -> bytes:
        own = content()
        return own if isinstance(own, bytes) else bytes_of(file, own)

    async def respond(_: Request) -> Response:
        headers = {"Content-Disposition": "attachment", "Cache-Control": "no-store"}
        return Response(await asyncio.to_thread(made), 200, headers, "application/octet-stream")

    style: dict[str, Any] = {"id": name, "class_": "btn btn-sm btn-outline-secondary"}
    style["aria_describedby"] = f"{name}-help"
    if why:
        return kit.helped(name, help, ui.tags.button(label, disabled=True, **style), why=why)
    address = require_active_session(None).dynamic_route(name, respond)
    return kit.helped(name, help, ui.a(label, href=address, download=file, **style))
