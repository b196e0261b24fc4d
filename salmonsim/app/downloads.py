"""Links that give the user a file, which is made only when it is asked for."""

import asyncio
import io
import secrets
import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import pandas as pd
from shiny import ui
from shiny.session import require_active_session
from starlette.requests import Request
from starlette.responses import Response

from salmonsim.app import kit
from salmonsim.files.output import Content, add_files, write_csv


def bytes_of(file: str, content: "Content | bytes") -> bytes:
    """Give a file's bytes, just as a command would write them."""
    if isinstance(content, str | bytes):
        return content.encode() if isinstance(content, str) else content
    if isinstance(content, pd.DataFrame):
        out: Any = io.BytesIO()
        write_csv(content, out)
        return bytes(out.getvalue())
    # A workbook is checked by reading it back, so for a moment it must lie on the disk.
    folder = Path(f".salmonsim-download-{secrets.token_hex(4)}")
    try:
        add_files(folder, {file: content}, overwrite=False)
        return (folder / file).read_bytes()
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def link(
    name: str,
    label: str,
    help: str,
    file: str,
    content: Callable[[], "Content | bytes"],
    why: str = "",
) -> Any:
    """Make a download, inside an output. `content` runs on a thread, and can read no input.

    `name` is its id, and `file` must be a safe name. With a reason `why`, it is greyed.
    """

    async def respond(_: Request) -> Response:
        headers = {"Content-Disposition": "attachment", "Cache-Control": "no-store"}
        made = await asyncio.to_thread(lambda: bytes_of(file, content()))
        return Response(made, 200, headers, "application/octet-stream")

    style: dict[str, Any] = {"id": name, "class_": "btn btn-sm btn-outline-secondary"}
    style["aria_describedby"] = f"{name}-help"
    if why:
        return kit.helped(name, help, ui.tags.button(label, disabled=True, **style), why=why)
    # Shiny awaits the handler, though its type says otherwise.
    address = require_active_session(None).dynamic_route(name, cast(Any, respond))
    return kit.helped(name, help, ui.a(label, href=address, download=file, **style))
