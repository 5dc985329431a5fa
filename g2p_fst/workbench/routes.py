"""The web application: the page, the editor, and a route for each action."""

import asyncio
import importlib.util
import inspect
import itertools
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, get_type_hints

import msgspec
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, HTMLResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from g2p_fst.curation.text_files import Conflict
from g2p_fst.errors import InputError
from g2p_fst.workbench.actions import ROUTED, Actions
from g2p_fst.workbench.activity import Cancelled
from g2p_fst.workbench.files import LARGEST_FILE
from g2p_fst.workbench.worker import as_input_error

PAGE = Path(__file__).with_name("page")
LARGEST_REQUEST, LARGEST_LIST = 64_000, 32_000_000
MOST_UPLOADS = 20
WHILE_TYPING = ("pronounce", "candidates")
"""These have a thread to themselves, in which the search's memory stays warm."""
REPORT_POLICY = (
    "sandbox allow-scripts; default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
)


def editor_folder() -> Path | None:
    """NiceGUI's build of CodeMirror. Finding the package does not import it."""
    spec = importlib.util.find_spec("nicegui")
    folder = Path(spec.origin).parent / "elements" / "codemirror" / "dist" if spec and spec.origin else None
    return folder if folder and (folder / "index.js").is_file() else None


def application(actions: Actions, lists: dict[str, Path], scratch: Path) -> Starlette:
    """Uploaded lists join `lists`, and are kept in `scratch`."""
    typing, others, uploads = ThreadPoolExecutor(1), ThreadPoolExecutor(6), itertools.cycle(range(MOST_UPLOADS))

    async def respond(threads: ThreadPoolExecutor, work: Callable[[], Any]) -> Response:
        try:
            status, content = 200, await asyncio.get_running_loop().run_in_executor(threads, work)
        except Cancelled:
            status, content = 422, actions.described(InputError("it was cancelled"))
        except Exception as error:
            status, content = 409 if isinstance(error, Conflict) else 422, actions.described(as_input_error(error))
        return Response(msgspec.json.encode(content), status, media_type="application/json")

    def route(name: str, method: Callable[..., Any]) -> Route:
        fields, limit = _fields_of(method), 2 * LARGEST_FILE if name == "save" else LARGEST_REQUEST

        async def endpoint(request: Request) -> Response:
            try:
                given = msgspec.json.decode(await _body(request, limit) or b"{}", type=fields)
            except (ValueError, msgspec.DecodeError, RecursionError) as error:
                raise HTTPException(400, str(error)) from None
            work = partial(method, actions, **msgspec.structs.asdict(given))
            return await respond(typing if name in WHILE_TYPING else others, work)

        return Route(f"/api/{name}", endpoint, methods=["POST"])

    async def upload(request: Request) -> Response:
        content, path = await _body(request, LARGEST_LIST), scratch / f"list-{next(uploads)}"
        name = request.query_params.get("name", "")[:200].strip() or "uploaded list"
        name += " (uploaded)" * (name in lists and lists[name].parent != scratch)
        for earlier in [own for own in lists if lists[own] == path]:
            del lists[earlier]
        path.write_bytes(content)
        lists[name] = path
        return await respond(others, partial(actions.open_list, name))

    def report(request: Request) -> Response:
        return HTMLResponse(actions.report, headers={"content-security-policy": REPORT_POLICY})

    routes = [
        Route("/", lambda request: FileResponse(PAGE / "index.html")),
        Route("/report", report),
        Route("/api/upload", upload, methods=["POST"]),
        *itertools.starmap(route, ROUTED.items()),
        Mount("/page", StaticFiles(directory=PAGE)),
        Mount("/editor", StaticFiles(directory=editor_folder())),
    ]
    return Starlette(routes=routes)


def _fields_of(method: Callable[..., Any]) -> type[msgspec.Struct]:
    types, (_, *parameters) = get_type_hints(method, include_extras=True), inspect.signature(method).parameters.values()
    fields: list[Any] = [
        (own.name, types[own.name], *[own.default] * (own.default is not own.empty)) for own in parameters
    ]
    return msgspec.defstruct(method.__name__, fields, forbid_unknown_fields=True)


async def _body(request: Request, limit: int) -> bytes:
    body, too_large = bytearray(), HTTPException(413, f"This is more than {limit:,} bytes.")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    async for piece in request.stream():
        body += piece
        if len(body) > limit:
            raise too_large
    return bytes(body)
