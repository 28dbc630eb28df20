"""The process that runs one notebook: ``python -m unecho.runner.worker NOTEBOOK FOLDER``.

Standard input carries the code that sets the parameters, as a line of JSON, and then stays open for
as long as the runner wants the work: when it closes, for whatever reason, the kernel and all its
children are killed. Standard output gets the share of the cells that are done, a line after each.
"""

import contextlib
import json
import os
import shutil
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

import psutil
from jupyter_client.kernelspec import NATIVE_KERNEL_NAME, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager

from unecho.lab.catalogue import INJECTED, Notebook
from unecho.report.runs import NOTEBOOK

_LONGEST_SOCKET_FOLDER = 70


def _kernel_manager(sockets: Path) -> AsyncKernelManager:
    """A manager that starts this interpreter, whichever kernel the notebook names."""
    manager = AsyncKernelManager(
        kernel_name=NATIVE_KERNEL_NAME,
        kernel_spec_manager=KernelSpecManager(kernel_dirs=[]),
        connection_file=str(sockets / "kernel.json"),
    )
    if os.name == "posix" and len(os.fsencode(sockets)) <= _LONGEST_SOCKET_FOLDER:
        # Sockets in a private folder: parallel kernels cannot race for ports.
        manager.transport, manager.ip = "ipc", str(sockets / "k")
    return manager


def _inject(notebook: Any, cell: Any) -> None:
    """Put a cell after the parameters cell, in place of any that an earlier run put there.

    papermill would do this itself, but it turns a dictionary's keys into strings.
    """
    cells = [old for old in notebook.cells if INJECTED not in old.metadata.tags]
    place = next(k for k, old in enumerate(cells) if "parameters" in old.metadata.tags)
    if notebook.nbformat_minor < 5:  # Cells have had ids only since then.
        del cell["id"]
    notebook.cells = [*cells[: place + 1], cell, *cells[place + 1 :]]


def _end(sockets: Path, status: int) -> None:
    children = psutil.Process().children(recursive=True)
    for child in children:
        with contextlib.suppress(psutil.NoSuchProcess):
            child.kill()
    psutil.wait_procs(children, timeout=2)
    shutil.rmtree(sockets, ignore_errors=True)
    os._exit(status)


def _end_when_input_closes(sockets: Path) -> None:
    sys.stdin.read()
    _end(sockets, 1)


def main() -> None:
    """Run the notebook, and leave it with its outputs in the folder, failed or not."""
    # jsonschema can do without this parser of a format that notebooks never use, and importing
    # it costs three seconds.
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
    import nbformat
    import papermill

    content, folder = Notebook(Path(sys.argv[1])).content, sys.argv[2]
    notebook = nbformat.reads(json.dumps(content), as_version=4)
    if assignments := json.loads(sys.stdin.readline()):
        cell = nbformat.v4.new_code_cell(
            f"# Parameters\n{assignments}", metadata={"tags": [INJECTED]}
        )
        _inject(notebook, cell)
    progress = os.fdopen(os.dup(1), "w", buffering=1)
    os.dup2(2, 1)
    sockets = Path(tempfile.mkdtemp(prefix="unecho-"))
    threading.Thread(target=_end_when_input_closes, args=(sockets,), daemon=True).start()

    def report(cell_index: int, **_: Any) -> None:
        print(min((cell_index + 1) / len(notebook.cells), 1), file=progress)

    # papermill reads braces in a path as fields, so it gets a bare name; the kernel runs where
    # the user is, and finds their files by relative paths.
    users_folder, status = Path.cwd(), 1
    started: list[Any] = []
    os.chdir(folder)
    notebook.metadata.kernelspec = {
        "name": NATIVE_KERNEL_NAME,
        "display_name": "Python 3",
        "language": "python",
    }
    notebook.metadata.setdefault("papermill", {})
    try:
        executed = papermill.execute_notebook(
            notebook,
            NOTEBOOK,
            cwd=str(users_folder),
            progress_bar=False,
            request_save_on_cell_execute=False,
            km=_kernel_manager(sockets),
            on_cell_start=lambda cell, **_: started.append(cell),
            on_cell_executed=report,
        )
        # papermill takes sys.exit() for success, although the later cells have not run.
        outputs = (output for cell in executed.cells for output in cell.get("outputs", ()))
        status = int(any(output.get("ename") == "SystemExit" for output in outputs))
    except papermill.PapermillExecutionError:
        pass  # The saved notebook holds the error.
    except Exception as error:  # The kernel has died or the disk is full: nothing is saved.
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        nbformat.write(nbformat.v4.new_notebook(cells=started), Path(folder, NOTEBOOK))
    finally:
        _end(sockets, status)


if __name__ == "__main__":
    main()
