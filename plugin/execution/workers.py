"""Who does the tasks: this thread, or the workers of an executor."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass
from typing import Any, TypeVar

from ..arrays import Ints
from ..formats.sources import PathLike
from ..problems import OutputError
from ..progress import Cancelled, Progress, part_of, silent
from ..tracks.cases import Cases
from .cache import Cache
from .tasks import Calculated, calculate, join

_PATIENCE = 0.1  # s between progress reports while others work
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class Workers:
    executor: Executor | None = None
    cache: Cache | None = None

    @classmethod
    def of(cls, executor: Executor | None, folder: PathLike | None) -> Workers:
        return cls(executor, None if folder is None else Cache(folder))

    def calculate(self, code: str, cases: Cases, tasks: Sequence[Ints], progress: Progress) -> Calculated:
        found, keys, waiting = dict[int, Calculated](), dict[int, str](), {}
        # The largest go first, so that the workers finish together.
        for index, members in sorted(enumerate(tasks), key=lambda each: -len(each[1])):
            progress(0, "")
            own = cases.take(members)
            if self.cache is not None:
                keys[index] = self.cache.key(code, own)
                if (kept := self.cache.get(keys[index])) is not None:
                    found[index] = kept
                    continue
            waiting[index] = code, own
        for index, result in self.each(calculate, waiting, progress):
            found[index] = result
            if self.cache is not None:
                self.cache.put(keys[index], result)
        return join(cases, tasks, [found[index] for index in range(len(tasks))])

    def each(
        self, function: Callable[..., _Result], calls: Mapping[int, tuple[Any, ...]], progress: Progress
    ) -> Iterator[tuple[int, _Result]]:
        """The results as they come. `function` takes a `Progress` after each call's arguments."""
        if self.executor is None or len(calls) == 1:
            for done, (index, arguments) in enumerate(calls.items()):
                own = part_of(progress, done / len(calls), (done + 1) / len(calls))
                own(0, "")
                yield index, function(*arguments, own)
            return
        with closing(_Submitted(self.executor, function, calls)) as submitted:
            while submitted.pending:
                progress(1 - len(submitted.pending) / len(calls), "")
                yield from submitted.finished()


class _Submitted:
    def __init__(self, executor: Executor, function: Callable[..., Any], calls: Mapping[int, tuple[Any, ...]]) -> None:
        self._closed = threading.Event()
        # Only a thread can hear of a cancellation halfway through its task.
        report = self._stop_if_closed if isinstance(executor, ThreadPoolExecutor) else silent
        try:
            self.pending = {executor.submit(function, *arguments, report): key for key, arguments in calls.items()}
        except BrokenExecutor as error:
            raise _lost_worker() from error

    def finished(self) -> Iterator[tuple[int, Any]]:
        for future in wait(self.pending, _PATIENCE, FIRST_COMPLETED).done:
            try:
                yield self.pending.pop(future), future.result()
            except BrokenExecutor as error:
                raise _lost_worker() from error

    def close(self) -> None:
        self._closed.set()
        for future in self.pending:
            future.cancel()

    def _stop_if_closed(self, share: float, stage: str) -> None:
        if self._closed.is_set():
            raise Cancelled


def _lost_worker() -> OutputError:
    return OutputError("a worker was ended from outside, perhaps for lack of memory; nothing was written")
