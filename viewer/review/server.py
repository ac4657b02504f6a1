"""The trame server. It listens on loopback, and obeys only the page that it served."""

import asyncio
import os
import re
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

from aiohttp import web
from trame.app import get_server
from trame.ui.html import DivLayout
from trame.widgets import html
from trame_vtk.modules import common as vtk_module

from ifccheck.errors import InputError

from .issues import list_issues, save_reply
from .page import script, style
from .parts import Parts, pack

LOOPBACK = "127.0.0.1"
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost)(:\d+)?")
_POLICY = (
    "default-src 'self' ws://{host}; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
    "style-src 'self' 'unsafe-inline'; img-src 'self' data:; frame-ancestors 'none'"
)


def serve(parts: Parts, bcf: Path, port: int, on_ready: Callable[[str], None]) -> None:
    """Runs until interrupted. `on_ready` gets the address, which holds the secret."""
    model = ThreadPoolExecutor(1).submit(parts.packed, "model")  # while the browser starts
    server = get_server("ifccheck", client_type="vue3")
    server.cli.set_defaults(authKey="auto")  # a new random secret, without which the socket is refused
    server.enable_module(vtk_module)
    server.enable_module({"scripts": ["review.js"], "styles": ["review.css"], "vue_use": ["ifccheckReview"]})
    with DivLayout(server):
        html.Div("<ifccheck-review />")

    @server.trigger("part")
    async def part(name: str) -> str:
        if name == "model":
            return await asyncio.wrap_future(model)
        return pack(list_issues(bcf, parts.centre)) if name == "issues" else parts.packed(name)

    @server.trigger("reply")
    def reply(guid: str, author: str, comment: str, status: str) -> str:
        """What went wrong, or nothing."""
        try:
            save_reply(bcf, guid, author, comment, status)
        except InputError as error:
            return str(error)
        return ""

    def announce(**_: Any) -> None:
        on_ready(f"http://{LOOPBACK}:{server.port}/?{urlencode(server.url_query_params)}")

    server.controller.on_server_bind.add(lambda web_server: _equip(web_server.app))
    server.controller.on_server_ready.add(announce)
    os.environ["WSLINK_READY_MSG"] = ""
    try:
        server.start(
            port=port,
            host=LOOPBACK,
            backend="aiohttp",
            timeout=0,
            open_browser=False,
            show_connection_info=False,
        )
    except OSError as error:
        raise InputError(f"Port {port} cannot be used ({error.strerror}). Choose another --port.") from error


def _equip(app: web.Application) -> None:
    async def own_file(request: web.Request) -> web.Response:
        if request.path.endswith(".css"):
            return web.Response(text=style(), content_type="text/css")
        return web.Response(text=script(), content_type="text/javascript")

    app.middlewares.insert(0, _guard)
    app.add_routes([web.get("/review.js", own_file), web.get("/review.css", own_file)])


@web.middleware
async def _guard(
    request: web.Request, handler: Callable[[web.Request], Awaitable[web.StreamResponse]]
) -> web.StreamResponse:
    """Refuses another site's name for this machine, another site's pages, and trame's URL settings."""
    host = request.headers.get("Host", "")
    own_page = request.headers.get("Origin", f"http://{host}") == f"http://{host}"
    if not _OWN_HOST.fullmatch(host) or not own_page or set(request.query) - {"secret"}:
        raise web.HTTPForbidden(text="Open the address that `ifccheck view` printed.")
    response = await handler(request)
    if not response.prepared:
        response.headers["Content-Security-Policy"] = _POLICY.format(host=host)
        response.headers["Referrer-Policy"] = "same-origin"
        response.headers["Cache-Control"] = "no-cache"
    return response
