"""Work for worker processes, which must be able to import it."""

import os
import time
from pathlib import Path


def scale_or_die(factor, item):
    if item == "die":
        os._exit(1)
    return factor * int(item)


def note_pid_and_wait(folder, item):
    Path(folder, str(os.getpid())).touch()
    time.sleep(600)
