"""Execute chapters with papermill, each in a kernel of its own."""

import os
import signal
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any

import papermill
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import ensure_event_loop
from nbclient.exceptions import DeadKernelError
from nbformat import NotebookNode

from pvrepro._checks import InputError
from pvrepro._resources import chapter_environment
from pvrepro._waiting import as_finished
from pvrepro.publishing.errors import PublishingError, describe_cell_error
from pvrepro.publishing.notebooks import Script
from pvrepro.publishing.progress import Progress
from pvrepro.publishing.tidying import tidy

_KERNEL_ARGUMENTS = [
    # A file in the user's folder must not shadow a module that a chapter imports.
    "--InteractiveShellApp.ignore_cwd=True",
    # tqdm draws only on a terminal. Its bars go on to the real one, and `tidy` drops them.
    "--InteractiveShellApp.exec_lines=__import__('sys').stderr._isatty = True",
    "--HistoryManager.enabled=False",
    "--IPKernelApp.log_level=CRITICAL",  # it reports its own shutdown as an error
]


def check_scheduler(address: str | None) -> None:
    """Raise InputError now, and not at the first study, if no scheduler answers at ``address``."""
    if address is not None:
        from pvrepro.studies.cluster import connect

        with connect(address):
            pass


class Kernels:
    """Runs chapters on threads, so that the main thread is free to stop them."""

    def __init__(self) -> None:
        self._managers: list[AsyncKernelManager] = []
        self.stopped = False

    def each(
        self, work: Callable[[Script], None], scripts: Sequence[Script], workers: int = 1
    ) -> list[Exception]:
        """Call ``work`` on all scripts, ``workers`` at a time, and return what it raised."""
        with ThreadPoolExecutor(workers) as pool:
            try:
                futures = [pool.submit(work, script) for script in scripts]
                errors = [next(as_finished([future])).exception() for future in futures]
            except BaseException:
                pool.shutdown(wait=False, cancel_futures=True)
                self._stop()
                raise
        return [error for error in errors if isinstance(error, Exception)]

    def execute(self, script: Script, values: Mapping[str, Any], results: Path) -> NotebookNode:
        """Return the executed notebook. The chapter writes its files under ``results``.

        The kernel works in the current folder, so that relative file names mean what the user
        meant.
        """
        results.mkdir(parents=True, exist_ok=True)
        notebook = script.notebook()
        with Progress(script.name, notebook) as progress, self._manager_class() as manager_class:

            def before_cell(cell: NotebookNode, cell_index: int) -> None:
                if self.stopped:
                    raise PublishingError(f"{script.name} was interrupted")
                progress.reach(cell)

            try:
                executed = papermill.execute_notebook(
                    notebook,
                    None,
                    parameters={**values, "output_dir": str(results.resolve())},
                    progress_bar=False,
                    stderr_file=progress,
                    start_timeout=300,
                    kernel_manager_class=manager_class,
                    extra_arguments=list(_KERNEL_ARGUMENTS),
                    on_cell_start=before_cell,
                )
            except papermill.PapermillExecutionError as error:
                if error.ename in ("InputError", "MissingDataError"):
                    raise InputError(error.evalue) from None
                raise PublishingError(describe_cell_error(script.name, error)) from None
            except DeadKernelError:
                raise PublishingError(
                    f"the Python process of {script.name} died; it may have run out of memory"
                ) from None
        return tidy(executed, script, values)

    @contextmanager
    def _manager_class(self) -> Iterator[type[AsyncKernelManager]]:
        """Yield a kernel manager that owes nothing to the user's Jupyter and IPython settings."""
        managers = self._managers

        class Manager(AsyncKernelManager):
            async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
                # With no folder to search, "python3" is this interpreter and no other.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                self.connection_file = str(Path(folder, "kernel.json"))
                # Sockets in a private folder need no free port; their paths must be short.
                if os.name == "posix" and len(folder) < 90:
                    self.transport, self.ip = "ipc", str(Path(folder, "ipc"))
                environment = chapter_environment() | {"IPYTHONDIR": folder}
                environment.pop("MPLBACKEND", None)  # any other backend shows no figure
                managers.append(self)
                await super().start_kernel(**options, env=environment)

        with (
            closing(ensure_event_loop()),  # Jupyter would leave this thread's loop open
            tempfile.TemporaryDirectory(prefix="pvrepro-", ignore_cleanup_errors=True) as folder,
        ):
            yield Manager

    def _stop(self) -> None:
        # A kernel that is in compiled code would not notice an interrupt.
        self.stopped = True
        for manager in self._managers:
            process = getattr(manager.provisioner, "process", None)
            if process is None or process.poll() is not None:
                continue
            if os.name == "posix":
                with suppress(ProcessLookupError):  # it leads a group: its own children go too
                    os.killpg(process.pid, signal.SIGKILL)
            else:
                process.kill()
