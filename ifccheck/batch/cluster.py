"""Sends models to a Dask cluster, and brings their results back."""

import logging
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from threading import Event
from time import monotonic
from typing import Any

from ..errors import InputError
from ..outputs import replace_outputs
from .outcome import Outcome
from .parcel import check_parcel, pack
from .process import POLL, Terms

PATIENCE = 60.0  # s to wait for a cluster that has no workers
_CONNECT = 10.0  # s


@dataclass
class Cluster:
    client: Any
    staffed: float  # when it was last seen to have a worker

    @property
    def threads(self) -> int:
        return sum(self.client.nthreads().values())

    def check(self, model: Path, inputs: list[str], folder: Path, terms: Terms, stop: Event) -> Outcome:
        """When a worker dies, the scheduler gives its models to another, a few times at most."""
        from distributed import KilledWorker

        parcel = pack(model, inputs)
        try:
            outcome, files = self._await(self.client.submit(check_parcel, parcel, terms, pure=False), stop)
        except KilledWorker:
            return Outcome(error="Every worker that took this model died. It may need more memory.")
        except Exception as error:  # Dask has many ways of saying that the cluster is gone
            return Outcome(error=f"The cluster did not check it ({type(error).__name__}: {error}).")
        if not files:
            return outcome
        written = replace_outputs(folder, ((Path(name).name, data) for name, data in files.items()))
        return replace(outcome, files=tuple(written))

    def _await(self, future: Any, stop: Event) -> tuple[Outcome, dict[str, bytes]]:
        asked = 0.0
        while not stop.wait(POLL):
            if future.done():
                outcome, files = future.result(timeout=10 * PATIENCE)
                return outcome, files
            if monotonic() > asked + 2:
                asked = monotonic()
                self.staffed = asked if self.threads else self.staffed
                if asked > self.staffed + PATIENCE:
                    break
        future.cancel()
        return Outcome(error=f"The cluster has had no workers for {PATIENCE:g} s. Start some, and rerun."), {}


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask. Install it with: pip install "ifccheck[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # each model's row says what went wrong
    try:
        client = Client(address, timeout=_CONNECT, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(
            f"{address}: no Dask scheduler answers there ({error}). Start one, or correct the address."
        ) from error
    with client, warnings.catch_warnings():
        # Data that is scattered instead, as this warning advises, is lost with its worker.
        warnings.filterwarnings("ignore", "Sending large graph")
        yield Cluster(client, monotonic())
