"""Shares whole tasks with a helper process, which unlike a thread never waits for this one's interpreter.

It only saves time and memory: a task that cannot be sent, or that fails there, is done here instead.
One nearly keeps up with the rules, and each further one would hold some 300 MB.
`multiprocessing` is not used, as it would run the caller's script again in the helper.
"""

import os
import pickle
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Generic, TypeVar

from .threads import ONE_THREAD, core_taken, cores

Task = TypeVar("Task")
Result = TypeVar("Result")
QUEUED = 3  # tasks beyond the next; enough to last the helper while this process does one of them
_READY = b"ifccheck: the reply is ready\n"


def shared(work: Callable[[Task], Result], tasks: Iterable[Task]) -> Generator[Result, None, None]:
    """In order. The helper works ahead while the caller uses a result. `work` is a module's own function."""
    with ExitStack() as stack:
        helper = _started(stack)
        yield from _in_order(work, iter(tasks), helper) if helper else map(work, tasks)


def elsewhere(work: Callable[[Task], Result], task: Task) -> Result:
    """For work that leaves memory behind it, which only the end of a process frees."""
    with ExitStack() as stack:
        if not (helper := _started(stack)):
            return work(task)
        order = _Order(work, task, helper)
        wait([order.reply])
    return order.result()


def _started(stack: ExitStack) -> "_Helper | None":
    # Inside another program, such as a modeller, the executable is that program.
    if cores() > 1 and Path(sys.executable or "").name.lower().startswith("python"):
        with suppress(OSError):
            helper = _Helper(stack)
            stack.enter_context(core_taken())
            return helper
    return None


def _in_order(work: Callable[[Task], Result], tasks: Iterator[Task], helper: "_Helper") -> Iterator[Result]:
    line: deque[_Order[Task, Result]] = deque()
    while True:
        while len(line) <= QUEUED and (task := next(tasks, None)) is not None:
            line.append(_Order(work, task, helper))
        if not line:
            return
        # Rather than wait, take back the task that would be started last.
        if line[0].reply.done() or not any(order.take_back() for order in reversed(line)):
            yield line.popleft().result()


class _Order(Generic[Task, Result]):
    def __init__(self, work: Callable[[Task], Result], task: Task, helper: "_Helper") -> None:
        self._work, self._task, self._done = work, task, list[Result]()
        try:
            self.reply = helper.send(pickle.dumps((work, task), pickle.HIGHEST_PROTOCOL))
        except (pickle.PicklingError, AttributeError, TypeError):  # such as a plugin's lambda
            self.reply = Future()
            self.reply.set_result(b"")

    def take_back(self) -> bool:
        if self._done or not self.reply.cancel():
            return False
        self._done.append(self._work(self._task))
        return True

    def result(self) -> Result:
        if self._done:
            return self._done[0]
        reply = self.reply.result()
        return pickle.loads(reply) if reply else self._work(self._task)


class _Helper:
    """It ends with `stack`, or with this process.

    Replies come through a file. A pipe would bring them in hundreds of pieces, each awaiting the interpreter.
    """

    def __init__(self, stack: ExitStack) -> None:
        self._replies = stack.enter_context(tempfile.TemporaryFile(buffering=0))  # noqa: SIM115
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"from {__name__} import serve; serve()"],
            env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            stdin=subprocess.PIPE,
            stdout=self._replies,
            stderr=subprocess.PIPE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
        self._thread = ThreadPoolExecutor(1)
        stack.callback(self._end)

    def send(self, order: bytes) -> Future[bytes]:
        """The reply is empty if anything goes wrong."""
        return self._thread.submit(self._ask, order)

    def _ask(self, order: bytes) -> bytes:
        orders, signals = self._process.stdin, self._process.stderr
        assert orders and signals
        with suppress(OSError):
            orders.write(pickle.dumps(order))
            orders.flush()
            if any(line.endswith(_READY) for line in signals):
                self._replies.seek(0)
                return self._replies.read()
        return b""

    def _end(self) -> None:
        self._process.kill()
        self._thread.shutdown(cancel_futures=True)
        with suppress(OSError), self._process:  # closes the pipes, and waits
            pass


def serve() -> None:
    """The helper's side. After a fault it ends, and the task is done again where the fault can be told."""
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # so that nothing printed can spoil a reply
        while True:
            work, task = pickle.loads(pickle.load(sys.stdin.buffer))
            replies.seek(0)
            pickle.dump(work(task), replies, pickle.HIGHEST_PROTOCOL)
            replies.truncate()
            replies.flush()
            sys.stderr.buffer.write(_READY)
            sys.stderr.buffer.flush()
