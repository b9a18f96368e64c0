"""Parts spread over the workers of a Dask cluster, which may come and go."""

import logging
import time
import uuid
from collections import Counter, defaultdict
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from hypercoord_client.simulation._actor import HostActor, pack, unpack
from hypercoord_client.simulation._parts import Jobs, Plan, StateLostError

_LOG = logging.getLogger(__package__)

# Seconds between two looks at which workers there are.
_LOOK_EVERY = 0.5
# Seconds without any worker before a warning, and before giving up.
_QUIET_WAIT, _LONGEST_WAIT = 10, 600


def threads_by_worker(client: Any) -> dict[str, int]:
    """The cluster's workers, once it has one."""
    began, warned = time.monotonic(), False
    while not (threads := _workers(client)):
        waited = time.monotonic() - began
        if waited > _LONGEST_WAIT:
            raise TimeoutError(f"The Dask cluster has had no worker for {_LONGEST_WAIT} seconds.")
        if waited > _QUIET_WAIT and not warned:
            warned = True
            _LOG.warning("The Dask cluster has no worker. Waiting for one.")
        time.sleep(_LOOK_EVERY / 5)
    return threads


def _workers(client: Any) -> dict[str, int]:
    if client.status == "closed":
        raise ConnectionError("The Dask client is closed, or has lost its scheduler.")
    return dict(sorted(client.nthreads().items()))


class Worker:
    """One worker's actor. A call to an actor costs a fifth of what a task does."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        key = f"hypercoord-simulation-{uuid.uuid4().hex}"
        self._future = client.submit(HostActor, actor=True, workers=[address], key=key)
        self._actor: Any = None
        self.lost = False

    def send(self, method: str, *arguments: Any) -> Callable[[], Any]:
        """Begin a call. What is returned waits for the result."""
        message = pack((method, arguments))
        # An actor would otherwise attach itself to the default client, which may be another.
        with self._client.as_current():
            self._actor = self._actor or self._wait(self._future)
            try:
                call = self._actor.call(message)
            except RuntimeError as error:
                raise self._loss() from error
        return lambda: unpack(self._wait(call))

    def release(self) -> None:
        self.lost = True
        # The client may have been closed first, which frees the actor too.
        with suppress(Exception):
            self._future.cancel()

    def _wait(self, future: Any) -> Any:
        """Dask leaves a call unanswered if its machine vanishes, so keep looking for it."""
        while True:
            try:
                return future.result(timeout=_LOOK_EVERY)
            except TimeoutError:
                if self._gone() or self._future.status not in ("pending", "finished"):
                    raise self._loss() from None
            except Exception as error:
                if self._actor is None and not isinstance(error, OSError) and not self._gone():
                    error.add_note("The scheduler and each worker need hypercoord-client[dask].")
                    raise
                raise self._loss() from error

    def _gone(self) -> bool:
        return self._address not in _workers(self._client)

    def _loss(self) -> StateLostError:
        self.release()
        return StateLostError(f"The Dask worker {self._address} was lost.")


class Cluster:
    """Which worker owns each part. It answers `ask` as one host would."""

    def __init__(self, client: Any, plan: Plan) -> None:
        self._client = client
        self._parts = plan.parts
        # Once only, so that a worker that joins late gets the same rule, with the same globals.
        try:
            self._plan = pack(plan)
        except Exception as error:
            error.add_note("start and step are sent to the workers, with all that they refer to.")
            raise
        self._workers: dict[str, Worker] = {}
        self._owners: dict[int, str] = {}
        self._looked = time.monotonic()

    def ask(self, method: str, jobs: Jobs) -> dict[int, Any]:
        """Call a method of each of these parts, on all their workers at once."""
        return self._ask(self._owners, method, jobs)

    def assign(self) -> None:
        """Give an owner to each part that has none. The rest stay where their tables are."""
        threads = threads_by_worker(self._client)
        for address, worker in list(self._workers.items()):
            if worker.lost or address not in threads:
                self._workers.pop(address).release()
        owners = {part: owner for part, owner in self._owners.items() if owner in self._workers}
        loads = Counter(owners.values())
        for part in range(self._parts):
            if part not in owners:
                owners[part] = _least_loaded(loads, threads)
                loads[owners[part]] += 1
        self._enlist({address: threads[address] for address in loads})
        self._owners = owners

    def balance(self, generation: int, dtype: Any, parts: list[int]) -> None:
        """Now and then, move some of these parts to workers that have joined."""
        if time.monotonic() < self._looked + _LOOK_EVERY:
            return
        threads = _workers(self._client)
        moves = _moves({part: self._owners[part] for part in parts}, threads)
        self._enlist({taker: threads[taker] for taker in moves.values()})
        # All tables are fetched at once. The states pass through this process, one at a time.
        self._ask(moves, "runs", dict.fromkeys(moves, ()))
        for part, taker in moves.items():
            state = self.ask("state", {part: (generation, dtype)})[part]
            self._ask(moves, "restore", {part: (generation, state)})
            giver, self._owners[part] = self._owners[part], taker
            self._workers[giver].send("drop", part)()
        self._looked = time.monotonic()

    def close(self) -> None:
        while self._workers:
            self._workers.popitem()[1].release()

    def _ask(self, owners: dict[int, str], method: str, jobs: Jobs) -> dict[int, Any]:
        shares: dict[str, Jobs] = defaultdict(dict)
        for part, arguments in jobs.items():
            shares[owners[part]][part] = arguments
        calls = [self._workers[owner].send("ask", method, some) for owner, some in shares.items()]
        results = {part: result for call in calls for part, result in call().items()}
        return {part: results[part] for part in jobs}

    def _enlist(self, threads: dict[str, int]) -> None:
        new = {each: Worker(self._client, each) for each in threads if each not in self._workers}
        for call in [new[each].send("begin", self._plan, threads[each]) for each in new]:
            call()
        self._workers |= new


def _moves(owners: dict[int, str], threads: dict[str, int]) -> dict[int, str]:
    """New owners for some parts, that lessen the heaviest load. None, if an owner has gone."""
    loads, moves = Counter(owners.values()), dict[int, str]()
    while threads.keys() >= loads.keys():
        giver = max(loads, key=lambda address: loads[address] / threads[address])
        taker = _least_loaded(loads, threads)
        if (loads[taker] + 1) / threads[taker] >= loads[giver] / threads[giver]:
            break
        moves[next(part for part in owners if moves.get(part, owners[part]) == giver)] = taker
        loads.update({giver: -1, taker: 1})
    return moves


def _least_loaded(loads: Counter[str], threads: dict[str, int]) -> str:
    """The worker that would have the fewest parts to a thread, were it given one more."""
    return min(threads, key=lambda address: (loads[address] + 1) / threads[address])
