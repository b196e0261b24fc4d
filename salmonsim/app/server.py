"""Serving the workbench to this computer alone."""

import errno
import hashlib
import socket
from collections.abc import Callable
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import uvicorn
from shiny import App, Inputs, Outputs, Session
from starlette.responses import PlainTextResponse

from salmonsim.app import layout
from salmonsim.app.actions import Actions
from salmonsim.app.bench import Bench
from salmonsim.app.life import LifeTab
from salmonsim.app.parts import PARTS
from salmonsim.app.sidebar import Sidebar
from salmonsim.app.views import Views
from salmonsim.core.errors import InputError, Problem
from salmonsim.files.tables.sheets import WORKBOOK_BYTES

HOST = "127.0.0.1"
_LOCAL = (HOST, "localhost")


def _allowed(headers: dict[bytes, bytes]) -> bool:
    """Refuse other sites' pages, which a browser would otherwise let reach a local port."""
    host, origin = (headers.get(name, b"").decode("latin-1") for name in (b"host", b"origin"))
    small = int(headers.get(b"content-length", b"0")) <= WORKBOOK_BYTES
    return small and urlsplit(f"//{host}").hostname in _LOCAL and origin in ("", f"http://{host}")


def build(text: str) -> Callable[..., Any]:
    """Make the app, whose pages each open with this scenario."""

    def open_page(given: Inputs, output: Outputs, session: Session) -> None:
        bench = Bench()
        Actions(bench, given, text)
        Sidebar(bench)
        Views(bench)
        LifeTab(bench, given)
        for part in PARTS:
            part.serve(given, output, session)

    # Work that began from another scenario is kept apart, so that this one does open.
    key = hashlib.sha256(text.encode()).hexdigest()[:16]
    app = App(layout.page(key), open_page, static_assets=Path(__file__).parent / "www")

    async def guarded(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] == "lifespan" or _allowed(dict(scope["headers"])):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            await PlainTextResponse("Refused: too large, or not from this page", 403)(
                scope, receive, send
            )

    return guarded


def listen(port: int) -> socket.socket:
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        cause = (
            "is in use"
            if error.errno == errno.EADDRINUSE
            else f"cannot be opened ({error.strerror})"
        )
        raise InputError(Problem(f"{port} {cause}; choose another", place="--port")) from None


def serve(app: Callable[..., Any], listener: socket.socket) -> None:
    config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=1)
    uvicorn.Server(config).run(sockets=[listener])
