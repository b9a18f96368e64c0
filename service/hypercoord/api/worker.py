"""gunicorn's worker, adjusted. This leans on its internals, so its major version is capped."""

import secrets
import socket
import sys
from contextlib import suppress
from http import HTTPStatus
from types import SimpleNamespace
from typing import Any

import orjson
from gunicorn import util
from gunicorn.http import wsgi
from gunicorn.http.errors import LimitRequestLine, ParseException
from gunicorn.workers.gthread import ThreadWorker

from hypercoord.api.responses import PROBLEM_JSON
from hypercoord.core.errors import show
from hypercoord.log import log
from hypercoord.problems import problem

_JOINED_BYTES = 2**20


class JoinedResponse(wsgi.Response):  # type: ignore[misc]
    """Sends the headers and the body in one write.

    A proxy that has had the headers cannot try another replica, should this one then be killed.
    """

    sock: Any

    def should_close(self) -> bool:
        # The rest of the body is never parsed, so no request can follow it.
        refused = self.status_code == HTTPStatus.REQUEST_ENTITY_TOO_LARGE
        return bool(refused or super().should_close())

    def write(self, arg: bytes) -> None:
        if self.headers_sent or len(arg) > _JOINED_BYTES:
            super().write(arg)
            return
        parts: list[bytes] = []
        client, self.sock = self.sock, SimpleNamespace(sendall=parts.append)
        try:
            super().write(arg)
        finally:
            self.sock = client
        client.sendall(b"".join(parts))


class ProblemWorker(ThreadWorker):  # type: ignore[misc]
    """gunicorn's threaded worker, made fit to stand behind a proxy."""

    def run(self) -> None:
        # gunicorn has no setting for this class.
        wsgi.Response = JoinedResponse
        super().run()

    def set_accept_enabled(self, enabled: bool) -> None:
        super().set_accept_enabled(enabled)
        if not enabled and not self.alive:
            # Left open, it would queue new connections until the last answer ends, then drop them.
            for listener in self.sockets:
                listener.close()
            self.sockets: list[Any] = []
            # A connection that has never sent a byte need not hold up the stop.
            for connection in self.pending_conns:
                connection.timeout = 0

    def handle(self, conn: Any) -> Any:
        keep = super().handle(conn)
        if not keep:
            # Wait here for the client to close. The main loop would, and accept nobody meanwhile.
            # Only time bounds the wait, as many clients send a whole refused body before they read.
            util.close_graceful(conn.sock, max_drain=sys.maxsize)
            # The main loop would fail to close it again, and then count it as gone twice.
            conn.close = lambda graceful=False: None
        return keep

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        """Answer a request that never reaches Flask with a problem document, not with HTML."""
        if isinstance(exc, LimitRequestLine):
            limit = self.cfg.limit_request_line
            detail = f"A request line may have {limit} bytes. POST long names to the grid's /batch."
            document = problem("url-too-long", detail)
        elif isinstance(exc, ParseException):
            document = problem("bad-request", f"The request is not valid HTTP: {show(str(exc))}.")
        else:
            super().handle_error(req, client, addr, exc)
            return
        request_id, status = secrets.token_hex(8), document["status"]
        log("info", "request", request_id=request_id, status=status, detail=document["detail"])
        body = orjson.dumps(document)
        head = (
            f"HTTP/1.1 {status} {document['title']}\r\nConnection: close\r\n"
            f"X-Request-ID: {request_id}\r\nCache-Control: no-store\r\n"
            f"Content-Type: {PROBLEM_JSON}\r\nContent-Length: {len(body)}\r\n\r\n"
        )
        with suppress(OSError):
            client.sendall(head.encode() + body)
