"""Lets through only the requests of the workbench's own page, in the browser that opened the link."""

import secrets

from starlette.datastructures import MutableHeaders
from starlette.requests import HTTPConnection
from starlette.responses import PlainTextResponse, Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

HEADERS = {
    # The editor writes its own styles. Pictures are shown as images, in which nothing runs.
    "content-security-policy": "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src blob: data:;"
    " object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
    "cache-control": "no-store",
}


class Guard:
    def __init__(self, app: ASGIApp, port: int, token: str) -> None:
        self._app, self._token = app, token
        self._hosts = {f"{name}:{port}" for name in ("127.0.0.1", "localhost")}
        self._cookie = f"g2p-fst-{port}"  # a browser sends it to every port, and two workbenches may be open

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        request = HTTPConnection(scope)
        has_link = self._is_token(request.query_params.get("token"))

        async def with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                headers = MutableHeaders(scope=message)
                for name, value in HEADERS.items():
                    headers.setdefault(name, value)
                if has_link and message["status"] < 400:
                    headers.append("set-cookie", f"{self._cookie}={self._token}; HttpOnly; SameSite=Strict; Path=/")
            await send(message)

        await (self._refusal(request, has_link) or self._app)(scope, receive, with_headers)

    def _refusal(self, request: HTTPConnection, has_link: bool) -> Response | None:
        host, origin = request.headers.get("host", ""), request.headers.get("origin")
        if host not in self._hosts or origin not in (None, f"http://{host}"):
            return PlainTextResponse("Only the workbench's own page may ask.", 403)
        if has_link:
            return None
        if not self._is_token(request.cookies.get(self._cookie)):
            return PlainTextResponse("Open the link that `fst serve` printed.", 401)
        # A page on another port of this computer counts as the same site, and so is given the cookie.
        if request.headers.get("sec-fetch-site", "none") not in ("none", "same-origin"):
            return PlainTextResponse("Only the workbench's own page may ask.", 403)
        return None

    def _is_token(self, given: str | None) -> bool:
        return given is not None and secrets.compare_digest(given.encode(errors="replace"), self._token.encode())
