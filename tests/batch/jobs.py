"""Jobs that worker processes can import."""

import os
import time
from dataclasses import dataclass
from pathlib import Path


def slow_pid(seconds):
    time.sleep(seconds)
    return os.getpid()


@dataclass
class DiesOn:
    """Returns its task, but ends its process on one. With the path `once`, only the first time."""

    task: int
    once: Path | None = None

    def __call__(self, task):
        if task == self.task and not (self.once and self.once.exists()):
            if self.once:
                self.once.touch()
            os._exit(1)
        return task
