"""Run jobs on local processes or on a Dask cluster, a few ahead of the workers, and hand back each as it ends."""

import os
import signal
import threading
import time
import warnings
from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, wait
from contextlib import ExitStack, contextmanager
from itertools import chain, islice
from typing import Any

from tqdm import tqdm

from ...errors import InputError, WallfmuError
from ...version import installed_version
from .jobs import Job, Row, run_job

Tagged = tuple[int, Job]
Outcomes = Generator[tuple[int, Row], None, None]

_AHEAD = 2  # jobs for each worker; all of them at once would hold every variant's loads in memory
_SENDER = "QueueFeederThread"  # multiprocessing's name for it, and the only public handle
_LAST_WAIT, _CTRL_C_DELAY = 1.0, 0.1  # s
_DIED = {"error": "the process that ran this variant died, perhaps for lack of memory"}
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def run_locally(jobs: Iterator[Tagged], workers: int | None) -> Outcomes:
    """Processes, as a verdict's Python would hold threads back. loky's need no main guard and work in notebooks."""
    import loky

    workers = workers or loky.cpu_count()
    while first := list(islice(jobs, workers)):
        suspects = yield from _run_in_pool(chain(first, jobs), len(first))
        # A process that dies takes the pool with it. Alone, only the job that caused it dies again.
        for tag, job in suspects:
            if (yield from _run_in_pool(iter([(tag, job)]), 1)):
                yield tag, _DIED


def _run_in_pool(jobs: Iterator[Tagged], workers: int) -> Generator[tuple[int, Row], None, list[Tagged]]:
    """Returns the jobs that were under way if the pool broke."""
    import loky

    older_threads = set(threading.enumerate())
    pool = loky.ProcessPoolExecutor(workers, initializer=_serve, initargs=(os.getpid(),), env=_ONE_THREAD)
    running: dict[Any, Tagged] = {}
    try:
        while True:
            for tagged in islice(jobs, _AHEAD * workers - len(running)):
                try:
                    with _ctrl_c_held():
                        running[pool.submit(run_job, tagged[1])] = tagged
                except BrokenExecutor:
                    return [*running.values(), tagged]
            if not running:
                return []
            with _ctrl_c_held():
                done = wait(running, _CTRL_C_DELAY, FIRST_COMPLETED).done
            for future in done:
                row = future.result()
                yield running.pop(future)[0], row
    except BrokenExecutor:
        return list(running.values())
    finally:
        pool.shutdown(kill_workers=bool(running))
        # loky does not wait for its thread that sends jobs. If the exit cuts that off as it frees a semaphore, a leak
        # is printed. The wait has a limit, as the thread never ends if it was writing to a full pipe.
        for thread in set(threading.enumerate()) - older_threads:
            if thread.name == _SENDER:
                thread.join(_LAST_WAIT)


@contextmanager
def _ctrl_c_held() -> Iterator[None]:
    """Until the block ends. Within the pool's code it can leave a lock taken, and then the shutdown hangs."""
    handler = signal.getsignal(signal.SIGINT)
    if not callable(handler) or threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[tuple[Any, ...]] = []
    signal.signal(signal.SIGINT, lambda *arguments: held.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, handler)
        if held:
            handler(*held[0])


def _serve(parent: int) -> None:
    """A worker leaves Ctrl-C to the sweep, and does not outlive one that was killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    tqdm.set_lock(threading.RLock())  # its own is a semaphore, whose leak is reported when a worker is stopped
    if os.name == "posix":
        threading.Thread(target=watch, daemon=True).start()


def run_on_cluster(jobs: Iterator[Tagged], cluster: Any) -> Outcomes:
    """`cluster` is a scheduler's address or a Dask client, which is then left open."""
    try:
        import distributed
    except ImportError:
        raise WallfmuError('a cluster needs Dask: pip install "dask[distributed]"') from None

    with ExitStack() as stack:
        client = cluster if isinstance(cluster, distributed.Client) else stack.enter_context(_connect(cluster))
        _check_versions(client)
        try:
            suspects = yield from _run_with_client(jobs, client)
            # Dask blames every job that a dying worker held. Alone, only the one that caused it dies again.
            for tag, job in suspects:
                if (yield from _run_with_client(iter([(tag, job)]), client)):
                    yield tag, _DIED
        except (OSError, CancelledError, distributed.client.ClosedClientError) as error:
            raise WallfmuError(f"the Dask cluster was lost ({type(error).__name__})") from error


def _run_with_client(jobs: Iterator[Tagged], client: Any) -> Generator[tuple[int, Row], None, list[Tagged]]:
    """Returns the jobs that Dask gave up because their workers died."""
    import distributed

    running: dict[Any, Tagged] = {}
    suspects: list[Tagged] = []
    ended = distributed.as_completed(loop=client.loop)
    try:
        while True:
            for tagged in islice(jobs, max(_AHEAD * _threads(client) - len(running), 0)):
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", "Sending large graph")  # many years of loads
                    future = client.submit(run_job, tagged[1], pure=False)
                running[future] = tagged
                ended.add(future)
            if not running:
                return suspects
            future = next(ended)
            try:
                row = future.result()
            except distributed.KilledWorker:
                suspects.append(running.pop(future))
            else:
                yield running.pop(future)[0], row
    finally:
        for future in running:
            future.release()


def _connect(address: object) -> Any:
    import distributed

    if not isinstance(address, str) or not address.strip():
        raise InputError(f"cluster: {address!r:.60} is neither a scheduler's address nor a Dask client")
    try:
        return distributed.Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cluster: no Dask scheduler answers at {address}: {error}") from None


def _threads(client: Any) -> int:
    """Asked anew each time, as clusters grow. One that scales with its load starts with none."""
    return max(int(sum(client.nthreads().values())), 4)


def _check_versions(client: Any) -> None:
    fix = f"Install wallfmu {installed_version()} on the scheduler and on every worker."
    try:
        versions = {client.run_on_scheduler(installed_version), *client.run(installed_version).values()}
    except (ImportError, AttributeError) as error:
        raise WallfmuError(f"the Dask cluster cannot import wallfmu ({error}). {fix}") from None
    if others := sorted(versions - {installed_version()}):
        raise WallfmuError(f"the Dask cluster has wallfmu {', '.join(others)}. {fix}")
