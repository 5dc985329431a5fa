"""Starts the workbench, and ends it."""

import importlib.util
import os
import secrets
import shlex
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path

from fst.files import scratch
from g2p_fst.archive.contents import Archive
from g2p_fst.confinement import confined_to
from g2p_fst.errors import InputError
from g2p_fst.grammar.folder import open_grammar
from g2p_fst.grammar.lineage import SETTINGS, shipped_grammars
from g2p_fst.workbench.actions import Actions
from g2p_fst.workbench.bench import Bench
from g2p_fst.workbench.files import GrammarFiles
from g2p_fst.workbench.worker import Worker

HOST = "127.0.0.1"
USUAL_PORT = 8642


def serve(
    model: str,
    lists: Sequence[Path],
    allowed: Sequence[Path],
    port: int | None,
    browser: bool,
    announce: Callable[[str], None],
) -> None:
    """Until it is interrupted. With no `port`, it takes the usual one, or else any."""
    _require_extra()
    import uvicorn

    from g2p_fst.workbench.guard import Guard
    from g2p_fst.workbench.routes import application

    source, copying = _source(model)
    for path in (*lists, *allowed):
        if not path.exists() or (path in lists and not path.is_file()):
            raise InputError("there is no such file", path)
    with ExitStack() as stack:
        listening = stack.enter_context(_listen(port))
        private = stack.enter_context(scratch(Path(tempfile.mkdtemp(prefix="g2p-fst-")).resolve()))
        own = [source, *(path.resolve() for path in allowed)]
        roots = [*own, *(path.resolve() for path in (*lists, *_shipped_files())), private]
        stack.enter_context(confined_to(roots))
        files = GrammarFiles(source, [] if copying else own) if source.is_dir() else None
        bench, worker = Bench(source, files, Worker(roots, private)), Worker(roots, private)
        stack.callback(bench.close)
        stack.callback(worker.stop)
        names = [path.name for path in lists]
        named = {path.name if names.count(path.name) == 1 else str(path): path.absolute() for path in lists}
        port, token = listening.getsockname()[1], secrets.token_urlsafe(32)
        app = Guard(application(Actions(source.name, bench, named, worker, copying), named, private), port, token)
        announce(link := f"http://{HOST}:{port}/?token={token}")
        bench.start()
        if browser:
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()
        settings = uvicorn.Config(app, lifespan="off", ws="none", log_level="error", proxy_headers=False)
        server = uvicorn.Server(settings)
        # In another thread, uvicorn leaves the signals alone, so that Ctrl-C ends this as it does any command.
        thread = threading.Thread(target=server.run, args=[[listening]], daemon=True)
        thread.start()
        try:
            thread.join()
        finally:
            server.should_exit = server.force_exit = True


def _require_extra() -> None:
    if all(map(importlib.util.find_spec, ("starlette", "uvicorn"))):
        from g2p_fst.workbench.routes import editor_folder

        if editor_folder():
            return
    hint = "Install the `serve` extra, as with pip install '.[serve]' in a clone."
    raise InputError("the workbench needs packages that are not installed", hint=hint)


def _source(model: str) -> tuple[Path, str | None]:
    """The grammar's folder or the archive, and the command that makes an editable copy if it is not one."""
    path, shipped = Path(model), shipped_grammars()
    path = path.parent if path.name == SETTINGS else path
    if (path / SETTINGS).is_file():
        return path.resolve(), None
    if path.is_file():
        archive = Archive.read(path)
        original = model if "lexicon" in archive.attachments else archive.manifest.language
        like = f" --like {shlex.quote(original)}" * (original in (model, *shipped))
        return path.resolve(), f"fst init {shlex.quote(f'my-{path.stem}')}{like}"
    return open_grammar(model).folder.resolve(), f"fst init my-{model} --like {model}"


def _shipped_files() -> list[Path]:
    """Any grammar may extend a shipped one, or be a copy of it."""
    found = list(shipped_grammars().values())
    for name in shipped_grammars():
        with suppress(InputError):  # its dictionary is not installed
            found += [lexicon.path for lexicon in open_grammar(name).lexicons()]
    return found


def _listen(port: int | None) -> socket.socket:
    try:
        listening = socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listen(0)
        cause = f"port {port} cannot be used: {os.strerror(error.errno or 0)}"
        raise InputError(cause, hint="Choose another, or any with --port 0.") from None
    listening.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)  # or an answer's body waits for its head's receipt
    return listening
