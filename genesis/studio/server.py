"""A viser server that only its own page, on this machine, can use."""

import io
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from http import HTTPStatus
from typing import Any

import viser
import websockets.asyncio.server as sockets
from websockets.http11 import Request, Response

from genesis.logic.errors import GenesisError

HOST = "127.0.0.1"
_OWN_NAMES = (HOST, "localhost")
_Answer = Callable[[sockets.ServerConnection, Request], Response | None]


class LocalServer(viser.ViserServer):
    """Port 0 is any free port. If another is taken, the next free one serves."""

    def __init__(self, port: int) -> None:
        with _guarding() as guarded, redirect_stdout(io.StringIO()):  # viser prints a banner
            super().__init__(HOST, port, label="Genesis", verbose=False)
        if not guarded:
            self.stop()
            raise GenesisError(f"viser {viser.__version__} cannot be kept from other sites; install viser 1.1")
        self.gui.configure_theme(control_width="large", show_logo=False, show_share_button=False)
        self.gui.main_panel.dock_right()
        self.scene.configure_environment_map(None)

    @property
    def url(self) -> str:
        return f"http://{HOST}:{self.get_port()}"

    def request_share_url(self, verbose: bool = True) -> None:
        """Refused: hiding the button would not stop a page from asking."""

    def stop(self) -> None:
        with redirect_stdout(io.StringIO()):
            super().stop()


@contextmanager
def _guarding() -> Iterator[list[_Answer]]:
    """Viser has no hook for requests, so its call of `serve` is intercepted while it starts."""
    serve, guarded = sockets.serve, []

    def serve_guarded(*arguments: Any, process_request: _Answer, **options: Any) -> Any:
        guarded.append(process_request)
        return serve(*arguments, process_request=partial(_answer_own, process_request), **options)

    sockets.serve = serve_guarded  # type: ignore[assignment, misc]
    try:
        yield guarded
    finally:
        sockets.serve = serve  # type: ignore[misc]


def _answer_own(answer: _Answer, connection: sockets.ServerConnection, request: Request) -> Response | None:
    """The Host gives away a foreign name that resolves to this machine. Its port is free, for the sake of tunnels."""
    hosts, origins = request.headers.get_all("Host"), request.headers.get_all("Origin")
    name, _, port = (hosts[0] if len(hosts) == 1 else "").partition(":")
    if name not in _OWN_NAMES or not (port or "80").isdecimal() or origins not in ([], [f"http://{hosts[0]}"]):
        return connection.respond(HTTPStatus.FORBIDDEN, "The studio answers only its own page.\n")
    response = answer(connection, request)
    if response:
        # Viser's page takes orders from any server that its address names, and could be clicked through a frame.
        policy = f"connect-src 'self' ws://{hosts[0]} blob: data:; frame-ancestors 'none'"
        response.headers["Content-Security-Policy"] = policy
    return response
