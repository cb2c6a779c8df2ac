"""The executors that the toolbox and the command line start."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager

from ..environment import MissingPackage
from ..problems import InputError, Problem

_MOST_BY_DEFAULT = 4  # each process of a sweep holds a whole study
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def usual_count() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_BY_DEFAULT)


@contextmanager
def threads(count: int) -> Iterator[Executor | None]:
    """For QGIS, where a new process would be a new QGIS."""
    if count <= 1:
        yield None
        return
    with ThreadPoolExecutor(count) as executor:
        yield executor


@contextmanager
def processes(count: int) -> Iterator[Executor | None]:
    """They start only once there is work to share."""
    if count <= 1:
        yield None
        return
    others, added = set(multiprocessing.active_children()), _ONE_THREAD.keys() - os.environ.keys()
    os.environ.update({name: _ONE_THREAD[name] for name in added})
    executor = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker)
    try:
        yield executor
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()  # a scenario could take minutes more
        raise
    finally:
        executor.shutdown(cancel_futures=True)
        for name in added:
            del os.environ[name]


@contextmanager
def cluster(scheduler: str) -> Iterator[Executor]:
    try:
        from distributed import Client
    except ImportError as error:
        raise MissingPackage("A cluster needs Dask. Run: python -m pip install 'dijktoets[cluster]'") from error
    try:
        client = Client(scheduler, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError([Problem("option scheduler", f"cannot be reached: {error}")]) from error
    with client:
        yield client.get_executor(pure=False)


def _start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent hears Ctrl-C too
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """Or a parent that was killed would leave its workers waiting for ever."""
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
