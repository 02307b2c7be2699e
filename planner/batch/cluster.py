"""A Dask cluster as the workers of a batch."""

import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from distributed import Client, WorkerPlugin, as_completed, get_worker

from planner.about import VERSION
from planner.arrays import Floats
from planner.batch.workers import POLL_SECONDS, Work
from planner.errors import InputError
from planner.network.network import Network
from planner.network.routing.router import Router, Snaps
from planner.network.travel import Travel
from planner.progress import Monitor
from planner.study.routing import router_for

CONNECT_SECONDS = 10
# A block is long enough to be worth sending, and short enough to spread the work and to redo.
PAIRS_PER_BLOCK = 2_000_000


class _SharedData(WorkerPlugin):  # type: ignore[misc]
    """Data for every task, as a plugin: the scheduler sends it to each worker once, even to a later one.

    Scattered data would be lost with the last worker that held it.
    """

    def __init__(self, content: Any) -> None:
        self.content = content
        self.name = f"planner-{uuid.uuid4().hex}"


class Cluster:
    """The ``Workers`` protocol on a Dask client."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._sent: list[_SharedData] = []

    def map(
        self, work: Work, shared: Any, items: Mapping[int, Any], monitor: Monitor
    ) -> Iterator[tuple[int, Any]]:
        name = self._send(shared)
        keys = {
            self._client.submit(_with_shared, work, name, item, pure=False): key
            for key, item in items.items()
        }
        finished = as_completed(list(keys), loop=self._client.loop)
        try:
            while keys:
                monitor.raise_if_cancelled()
                if self._client.status != "running":
                    raise InputError(
                        f"The Dask scheduler at {self._address} has gone. Start it, and run this again."
                    )
                if not finished.has_ready():
                    time.sleep(POLL_SECONDS)
                    continue
                future = next(finished)
                try:
                    outcome = future.result(timeout=CONNECT_SECONDS)
                except TimeoutError:  # its worker died with the answer, and another is redoing it
                    finished.add(future)
                    continue
                except Exception as error:  # noqa: BLE001 - one item's failure is its outcome
                    outcome = error
                yield keys.pop(future), outcome
        finally:
            if self._client.status == "running":
                self._client.cancel(list(keys))
                if not isinstance(shared, Network):
                    self._withdraw(name)

    def tabulate(self, router: Router, points: Snaps, sites: Snaps, monitor: Monitor) -> Floats:
        """The distance table, in blocks along its shorter side, where the shortest-path searches start."""
        table = np.empty((len(points), len(sites)))
        by_site = len(sites) <= len(points)
        positions = np.arange(min(table.shape))
        parts = np.array_split(positions, min(len(positions), -(-table.size // PAIRS_PER_BLOCK)))
        blocks = {
            key: (router.travel, points, sites.take(part))
            if by_site
            else (router.travel, points.take(part), sites)
            for key, part in enumerate(parts)
        }
        for done, (key, block) in enumerate(self.map(_block, router.network, blocks, monitor), 1):
            if isinstance(block, Exception):
                raise InputError(
                    f"The cluster could not measure the distances ({block!r}). See its workers' logs."
                )
            table[(slice(None), parts[key]) if by_site else parts[key]] = block
            monitor.report("Measuring distances on the cluster", done / len(parts))
        return table

    def withdraw_all(self) -> None:
        for plugin in list(self._sent):
            self._withdraw(plugin.name)

    def _send(self, content: Any) -> str:
        plugin = next((one for one in self._sent if one.content is content), None)
        if plugin is None:
            self._client.register_plugin(plugin := _SharedData(content))
            self._sent.append(plugin)
        return plugin.name

    def _withdraw(self, name: str) -> None:
        self._sent = [plugin for plugin in self._sent if plugin.name != name]
        with suppress(OSError):  # a worker that has gone holds nothing
            self._client.unregister_worker_plugin(name)


@contextmanager
def connected(address: str, monitor: Monitor) -> Iterator[Cluster]:
    try:
        client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot reach a Dask scheduler at {address} ({error}). Start one, or leave out --scheduler."
        ) from None
    with client:
        while not client.nthreads():
            monitor.report("Waiting for the cluster's first worker")
            monitor.raise_if_cancelled()
            time.sleep(POLL_SECONDS)
        _check_versions(client)
        cluster = Cluster(client, address)
        try:
            yield cluster
        finally:
            if client.status == "running":
                cluster.withdraw_all()


def _check_versions(client: Any) -> None:
    def version() -> str:  # nested, so that it travels by value to a worker that lacks the package
        try:
            from planner.about import VERSION
        except ImportError:
            return "none"
        return VERSION

    if others := [
        f"{worker} has {found}" for worker, found in client.run(version).items() if found != VERSION
    ]:
        raise InputError(f"Install facility-planner {VERSION} on every Dask worker: {', '.join(others)}.")


def _with_shared(work: Work, name: str, item: Any) -> Any:
    return work(get_worker().plugins[name].content, item)


def _block(network: Network, block: tuple[Travel, Snaps, Snaps]) -> Floats:
    travel, points, sites = block
    return router_for(network, travel).table(points, sites)
