"""The way in: one service, and its grids."""

from collections.abc import Mapping
from typing import Self
from urllib.parse import quote

from hypercoord_client._encoding import to_text, whole
from hypercoord_client._grid import Grid
from hypercoord_client._transport import Transport
from hypercoord_client.answers import About


class Client:
    """A hypercoord service. Threads can share a client, and it can be pickled or forked.

    `api_key` is for a service that has keys. A pickle of the client, or of its grids, holds it.

    `timeout` is the longest silence, in seconds. A request that gets no answer, or 429, 502, 503
    or 504, is sent up to `retries` more times, after a pause that starts near `backoff` seconds
    and doubles, or that is as long as `Retry-After` asks.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        *,
        api_key: str | None = None,
        timeout: float = 60,
        retries: int = 4,
        backoff: float = 0.25,
        headers: Mapping[str, str] | None = None,
    ) -> None:
        self._transport = Transport(url, timeout, retries, backoff, headers or {}, api_key)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Close the kept connections. A later request opens a new one."""
        self._transport.close()

    def about(self) -> About:
        """The service's version and limits."""
        about: About = self._transport.json("/v1")
        return about

    def grid(self, p: int, tessellation: str = "p,3", tree: str = "leftmost") -> Grid:
        """A tiling and one of its trees. The service checks them at the first request."""
        segments = (to_text(whole("p", p)), tessellation, tree)
        return Grid(self._transport, "/v1/" + "/".join(quote(part, ",") for part in segments))
