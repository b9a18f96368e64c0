"""Work done in another thread, since no driver's timeout covers a frozen server."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

T = TypeVar("T")

_Inbox = SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]


class Errands:
    """Threads that are kept, as starting one takes about as long as a query.

    They are daemons, which unlike an executor's threads cannot hold up a graceful stop.
    """

    def __init__(self) -> None:
        self._idle: SimpleQueue[_Inbox] = SimpleQueue()

    def run(self, work: Callable[[], T], seconds: float) -> T:
        """The work's result or error, or a TimeoutError."""
        try:
            inbox = self._idle.get_nowait()
        except Empty:
            inbox = SimpleQueue()
            threading.Thread(target=self._serve, args=(inbox,), name="store", daemon=True).start()
        outcome: Future[T] = Future()
        inbox.put((work, outcome))
        return outcome.result(seconds)

    def close(self) -> None:
        """End the threads that are idle."""
        while not self._idle.empty():
            self._idle.get().put(None)

    def _serve(self, inbox: _Inbox) -> None:
        while errand := inbox.get():
            self._do(inbox, *errand)
            # Its result may be large.
            del errand

    def _do(self, inbox: _Inbox, work: Callable[[], Any], outcome: Future[Any]) -> None:
        try:
            try:
                result = work()
            finally:
                # Idle before it answers, so that the caller's next errand finds it.
                self._idle.put(inbox)
        except Exception as error:
            outcome.set_exception(error)
        else:
            outcome.set_result(result)
