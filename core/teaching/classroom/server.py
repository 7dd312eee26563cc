"""The room on the network: its page and its WebSocket, on one port. There is no other route."""

import asyncio
import logging
import re
import socket
import sys
from collections.abc import Hashable, Iterator
from contextlib import suppress
from importlib.resources import files
from importlib.resources.abc import Traversable
from itertools import count
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from aiohttp import WSMsgType, web

from crosslens.core.exchange.model.errors import InputError
from crosslens.core.teaching.classroom import limits
from crosslens.core.teaching.classroom.protocol import RefusalError, error_frame
from crosslens.core.teaching.classroom.room import Room
from crosslens.core.teaching.classroom.visitor import Visitor

_CONTENT_TYPES = {
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".css": "text/css; charset=utf-8",
    ".svg": "image/svg+xml",
    ".png": "image/png",
}
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; connect-src 'self'"
)
_HOST = re.compile(r"[A-Za-z0-9.-]+(:[0-9]+)?")
_SECONDS_TO_CLOSE = 2.0
_OPEN_FILES = 4_096

_log = logging.getLogger(__name__)
# aiohttp would print a traceback for each malformed request.
_http_log = logging.Logger("http", logging.CRITICAL)


def listen(bind: str, port: int) -> tuple[socket.socket, str]:
    """Open the port, and return it with the address of the page."""
    _allow_enough_open_files()
    try:
        family = socket.AF_INET6 if ":" in bind else socket.AF_INET
        listener = socket.create_server((bind, port), family=family, backlog=limits.MOST_UNSEATED)
    except (OSError, OverflowError, TypeError) as error:
        cause = str(getattr(error, "strerror", None) or error).split(" (while")[0].rstrip(".")
        raise InputError(f"cannot listen on {bind}, port {port}: {cause}. Try another address or port.") from None
    address, port = listener.getsockname()[:2]
    host = socket.gethostname() if address in ("0.0.0.0", "::") else f"[{address}]" if ":" in address else address
    return listener, f"http://{host}:{port}/"


def _allow_enough_open_files() -> None:
    """macOS starts a program with 256, which a full room would pass."""
    if sys.platform != "win32":
        import resource

        allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = _OPEN_FILES if most == resource.RLIM_INFINITY else min(_OPEN_FILES, most)
        if 0 <= allowed < wanted:
            with suppress(OSError, ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


class Outbox:
    """The frames waiting for one device. A device that lets too many pile up is cut off, and may join again."""

    def __init__(self, websocket: web.WebSocketResponse, transport: asyncio.Transport) -> None:
        self._websocket, self._transport = websocket, transport
        self._frames: dict[Hashable, bytes] = {}
        self._keys, self._size, self._is_closing, self._wake = count(), 0, False, asyncio.Event()

    def send(self, data: bytes, *, is_state: bool = False) -> None:
        if self._is_closing:
            return
        key = "state" if is_state else next(self._keys)
        self._size += len(data) - len(self._frames.pop(key, b""))
        self._frames[key] = data
        self._wake.set()
        if self._size > limits.MOST_UNSENT_BYTES:
            self._is_closing = True
            self._transport.abort()

    def close(self) -> None:
        self._is_closing = True
        self._wake.set()
        asyncio.get_running_loop().call_later(_SECONDS_TO_CLOSE, self._transport.abort)

    async def deliver(self) -> None:
        with suppress(ConnectionError):
            while self._frames or not self._is_closing:
                if not self._frames:
                    self._wake.clear()
                    await self._wake.wait()
                    continue
                data = self._frames.pop(next(iter(self._frames)))
                self._size -= len(data)
                await self._websocket.send_frame(data, WSMsgType.TEXT)
            await self._websocket.close()


class Server:
    """Serves one room until it is stopped."""

    def __init__(self, room: Room) -> None:
        self._room, self._page = room, dict(_page_files(files("crosslens.resources") / "web"))
        self._visitors: dict[asyncio.BaseTransport, tuple[Visitor, Outbox, asyncio.Task[None]]] = {}
        self._unseated_since: dict[asyncio.Transport, float] = {}
        application = web.Application(client_max_size=limits.LONGEST_FRAME)
        application.add_routes([web.get("/ws", self._converse), web.get("/{name:.*}", self._serve_page)])
        self._runner = web.AppRunner(application, access_log=None, logger=_http_log, shutdown_timeout=0.5)

    async def start(self, listener: socket.socket) -> None:
        await self._runner.setup()
        await web.SockSite(self._runner, listener, backlog=limits.MOST_UNSEATED).start()

    async def stop(self) -> None:
        """Give each device a moment to take its last frames, and hang up."""
        for _, outbox, _ in self._visitors.values():
            outbox.close()
        if deliveries := [delivery for _, _, delivery in self._visitors.values()]:
            await asyncio.wait(deliveries, timeout=_SECONDS_TO_CLOSE)
        await self._runner.cleanup()

    def drop_loiterers(self) -> None:
        """End the connections that have gone too long without a seat, and the oldest if there are too many."""
        assert self._runner.server
        now, since = self._room.now(), self._unseated_since
        seated = {transport for transport, (visitor, _, _) in self._visitors.items() if visitor.seat}
        transports = (handler.transport for handler in self._runner.server.connections)
        since = self._unseated_since = {
            each: since.get(each, now) for each in transports if each and each not in seated
        }
        for place, transport in enumerate(sorted(since, key=since.__getitem__)[::-1]):
            if place >= limits.MOST_UNSEATED or now - since[transport] > limits.UNSEATED_SECONDS:
                transport.abort()

    async def _serve_page(self, request: web.Request) -> web.Response:
        name = request.match_info["name"] or "index.html"
        if name not in self._page:
            raise web.HTTPNotFound
        own_address = request.get_extra_info("sockname", ("",))[0]
        self._room.reached |= request.remote != own_address or "X-Forwarded-For" in request.headers
        # Older Safari does not take 'self' to cover a WebSocket.
        sockets = f" ws://{request.host} wss://{request.host}" if _HOST.fullmatch(request.host) else ""
        headers = {
            "Content-Type": _CONTENT_TYPES[PurePosixPath(name).suffix],
            "Content-Security-Policy": _POLICY + sockets,
            "X-Content-Type-Options": "nosniff",
            "Referrer-Policy": "no-referrer",
            "Cache-Control": "no-cache",
        }
        response = web.Response(body=self._page[name], headers=headers)
        response.force_close()  # A browser would keep six idle sockets, and a room of them would use up the open files.
        return response

    async def _converse(self, request: web.Request) -> web.WebSocketResponse:
        if not _is_own_origin(request):
            raise web.HTTPForbidden(text="Only the class's own page may connect from a browser.")
        websocket = web.WebSocketResponse(
            timeout=_SECONDS_TO_CLOSE,
            autoping=False,  # So that pings count against the rate.
            heartbeat=limits.HEARTBEAT_SECONDS,
            compress=False,
            max_msg_size=limits.LONGEST_FRAME_READ,
        )
        transport = request.transport
        await websocket.prepare(request)
        assert transport
        outbox = Outbox(websocket, transport)
        visitor, delivery = Visitor(self._room, outbox, request.remote or ""), asyncio.create_task(outbox.deliver())
        self._visitors[transport] = visitor, outbox, delivery
        try:
            async for message in websocket:
                # Even with no delay this gives way, so that one device's backlog does not hold up the others.
                await asyncio.sleep(visitor.delay())
                if transport.is_closing() and not visitor.seat:
                    break
                if message.type in (WSMsgType.TEXT, WSMsgType.BINARY):
                    _pass_on(message.data, visitor, outbox)
                elif visitor.count_frame() and message.type is WSMsgType.PING:
                    await websocket.pong(message.data)
        except ConnectionError:
            pass
        finally:
            visitor.leave()
            outbox.close()
            try:
                await asyncio.wait([delivery], timeout=_SECONDS_TO_CLOSE)
            finally:
                delivery.cancel()
                del self._visitors[transport]
        return websocket


def _pass_on(data: str | bytes, visitor: Visitor, outbox: Outbox) -> None:
    try:
        visitor.receive(data)
    except Exception:
        # A fault in answering one seat must not end the class.
        _log.exception("A frame could not be handled.")
        outbox.send(error_frame(RefusalError("fault", "The host could not handle that frame."), data))


def _is_own_origin(request: web.Request) -> bool:
    """Whether a request is from this server's page or from no page. A browser lets no page forge these headers."""
    if (origin := request.headers.get("Origin")) is None:
        return True
    hosts = [request.host, *request.headers.get("X-Forwarded-Host", "").split(",")]
    try:
        return urlsplit(origin).netloc.lower() in {host.strip().lower() for host in hosts} - {""}
    except ValueError:
        return False


def _page_files(folder: Traversable, prefix: str = "") -> Iterator[tuple[str, bytes]]:
    """The page's files by name. They are read once, so that no request ever names a path on disk."""
    for entry in folder.iterdir() if folder.is_dir() else ():
        if entry.is_dir():
            yield from _page_files(entry, f"{prefix}{entry.name}/")
        elif PurePosixPath(entry.name).suffix in _CONTENT_TYPES:
            yield prefix + entry.name, entry.read_bytes()
