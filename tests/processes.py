"""Starting other processes, and waiting for them."""

import contextlib
import subprocess
import sys
import time

import psutil

UNECHO = (sys.executable, "-m", "unecho")


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@contextlib.contextmanager
def serving(command, **options):
    """A process that is killed, with all its children, when the block ends."""
    with subprocess.Popen(command, **options) as server:
        try:
            yield server
        finally:
            with contextlib.suppress(psutil.NoSuchProcess):
                family = psutil.Process(server.pid).children(recursive=True)
                server.kill()
                for member in family:
                    with contextlib.suppress(psutil.NoSuchProcess):
                        member.kill()
