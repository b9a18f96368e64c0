"""A real proxy in front of a real service. It records requests, and fails when told to."""

import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple

PREFIX = "/behind/proxy"


class Seen(NamedTuple):
    method: str
    path: str
    status: int | str
    port: int
    headers: dict


@contextmanager
def serving(server):
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    with server:
        try:
            yield server
        finally:
            server.shutdown()


class Relay(ThreadingHTTPServer):
    """Each of `faults` meets one request: a status, `drop`, `cut` or `hang`.

    A redirect leads to the same path under `moved_to`.
    """

    def __init__(self, service):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.service = service
        self.url = f"http://127.0.0.1:{self.server_port}{PREFIX}"
        self.faults = []
        self.seen = []
        self.retry_after = {429: "0"}
        self.moved_to = self.url
        self.longest_url = self.largest_body = 2**30

    def statuses(self, part=""):
        return [request.status for request in self.seen if part in request.path]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def log_message(self, *_):
        pass

    def handle(self):
        with suppress(ConnectionError):
            super().handle()

    def do_GET(self):
        relay = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        path = self.path.removeprefix(PREFIX)
        fault = relay.faults.pop(0) if relay.faults else None
        if path == self.path:
            fault = 404
        elif len(path) > relay.longest_url:
            fault = 414
        elif len(body) > relay.largest_body:
            fault = 413
        if isinstance(fault, int):
            status, kind, data = fault, "text/html", b"<h1>From the proxy</h1>"
        else:
            answer = relay.service.fetch(path, body or None)
            status, kind, data = answer.status, answer.headers["Content-Type"], answer.body
        port = self.client_address[1]
        relay.seen.append(Seen(self.command, path, fault or status, port, dict(self.headers)))

        self.close_connection = isinstance(fault, str)
        if fault == "hang":
            # Until the client gives up.
            self.connection.settimeout(30)
            self.rfile.read(1)
        elif fault != "drop":
            self.send_response(status)
            self.send_header("Content-Type", kind)
            self.send_header("Content-Length", len(data))
            self.send_header("Access-Control-Allow-Origin", "*")
            if status in relay.retry_after:
                self.send_header("Retry-After", relay.retry_after[status])
            if status in range(301, 309):
                self.send_header("Location", relay.moved_to + path)
            self.end_headers()
            self.wfile.write(data[:-5] if fault == "cut" else data)

    do_POST = do_GET

    def do_OPTIONS(self):
        self.send_response(204)
        self.send_header("Access-Control-Allow-Origin", "*")
        self.send_header("Access-Control-Allow-Headers", "Authorization, Content-Type")
        self.end_headers()
