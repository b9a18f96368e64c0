"""Whom the present request is for, and how clients take turns at what is scarce."""

import threading
import time
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

# How often, in seconds, a request that waits or works asks whether its client is still there.
_LOOK_SECONDS = 0.05


class GoneError(Exception):
    """The client has gone. It is no `HypercoordError`, which a batch would take for one item's."""


class Turns:
    """A weighted semaphore at which waiting clients take turns, and none holds over `share`."""

    def __init__(self, capacity: int, share: int | None = None) -> None:
        self.capacity = capacity
        self.share = share or capacity
        self.held = 0
        self._lock = threading.Lock()
        self._holders: dict[str, int] = {}
        # Each client's waiting requests. The client that was served last comes last.
        self._lines: dict[str, deque[tuple[threading.Event, int]]] = {}

    def take(self, client: str, watch: Callable[[], None], weight: int = 1) -> None:
        """Wait for a turn. `watch` is called again and again meanwhile, and raises to give up."""
        with self._lock:
            if not self._lines and self._hold(client, weight):
                return
            granted = threading.Event()
            self._lines.setdefault(client, deque()).append((granted, weight))
            self._admit()
        try:
            while not granted.is_set():
                watch()
                granted.wait(_LOOK_SECONDS)
        except BaseException:
            with self._lock:
                if granted.is_set():
                    self._release(client, weight)
                else:
                    self._lines[client].remove((granted, weight))
                    if not self._lines[client]:
                        del self._lines[client]
                    self._admit()
            raise

    def give(self, client: str, weight: int = 1) -> None:
        """End a turn."""
        with self._lock:
            self._release(client, weight)

    def _hold(self, client: str, weight: int) -> bool:
        own = self._holders.get(client, 0) + weight
        if own > self.share or self.held + weight > self.capacity:
            return False
        self._holders[client] = own
        self.held += weight
        return True

    def _release(self, client: str, weight: int) -> None:
        self.held -= weight
        if own := self._holders.pop(client) - weight:
            self._holders[client] = own
        if self._lines:
            if client in self._lines:
                self._lines[client] = self._lines.pop(client)
            self._admit()

    def _admit(self) -> None:
        while True:
            for client, line in self._lines.items():
                if self._hold(client, line[0][1]):
                    break
            else:
                return
            line.popleft()[0].set()
            del self._lines[client]
            if line:
                self._lines[client] = line


class Caller:
    """One request's client: its name, whether it has gone, and its seat.

    A request computes only while it has one of the worker's few seats. It gives the seat up
    whenever it waits for its client or for a turn.
    """

    __slots__ = ("_due", "_gone", "_seated", "_seats", "name")

    def __init__(
        self, name: str = "", gone: Callable[[], bool] | None = None, seats: Turns | None = None
    ) -> None:
        self.name = name
        self._gone = gone
        self._seats = seats
        self._seated = False
        self._due = 0.0

    def check(self) -> None:
        """Raise `GoneError` if the client has gone."""
        if self._gone and self._gone():
            raise GoneError

    def glance(self) -> None:
        """The same, but cheap enough for every item of a loop, as it seldom looks."""
        now = time.monotonic()
        if now >= self._due:
            self.check()
            self._due = now + _LOOK_SECONDS

    def sit(self) -> None:
        """Wait for a seat."""
        if self._seats and not self._seated:
            self._seats.take(self.name, self.check)
            self._seated = True

    def stand(self) -> None:
        """Give up the seat."""
        if self._seats and self._seated:
            self._seated = False
            self._seats.give(self.name)

    @contextmanager
    def standing(self) -> Iterator[None]:
        """Leave the seat to others meanwhile. A request that fails ends without one."""
        seated = self._seated
        self.stand()
        yield
        if seated:
            self.sit()


# Outside a request there is nobody to leave, and no seat to hold.
_NOBODY = Caller()
CALLER = ContextVar("caller", default=_NOBODY)


def stop_if_gone() -> None:
    """For long loops: raise `GoneError` once the present request's client has gone."""
    CALLER.get().glance()
