"""Works on two mounts at once while they are frozen and garbage is collected.

    python3 -B -m turmoil DIR_A DIR_B WITNESS --pids PID_A PID_B [--seed N] [--seconds S] [-- COLLECT...]

Every call must end, and nothing that was acknowledged may be missing. WITNESS is the same directory
on a third mount, which is read only at the end and so has nothing cached. The seed decides what each
worker and the faults do, but not how they interleave.
"""
import argparse
import os
import random
import signal
import sys
import time
import traceback

from .board import Board, Violation
from .cells import Cells
from .counters import Counters
from .faults import Faults
from .journal import Journal
from .saves import Saves

STEPS, CALL_BEGAN = 0, 1


class Worker:
    """A process that repeats one step, and shows on a board when the present one began."""

    def __init__(self, name, step, seed, faults, stop):
        self.name, self.board = name, Board(2)
        self.pid = os.fork()
        if self.pid == 0:
            try:
                self.repeat(step, random.Random(f"{seed} {name}"), faults, stop)
                os._exit(0)
            except BaseException:
                print(f"{name}, step {self.board[STEPS]}: {traceback.format_exc()}", file=sys.stderr, flush=True)
                os._exit(1)

    def repeat(self, step, chance, faults, stop):
        parent = os.getppid()
        while os.getppid() == parent:
            began = self.board[CALL_BEGAN] = time.monotonic_ns()
            try:
                step(chance)
                self.board[STEPS] += 1
                if stop[0]:
                    return
            except OSError as error:
                if not faults.excuses(error, began):
                    raise
            time.sleep(chance.choice((0.01, 0.02, 0.05, 0.2)))

    def has_ended(self, patience):
        if self.pid:
            ended, status = os.waitpid(self.pid, os.WNOHANG)
            began = self.board[CALL_BEGAN]
            if ended:
                self.pid = None
                if status:
                    raise Violation(f"{self.name} ended with {os.waitstatus_to_exitcode(status)}")
            elif began and time.monotonic_ns() - began > patience * 1e9:
                raise Violation(f"a call of {self.name} has not ended in {patience} s")
        return not self.pid


def supervise(steps, options, faults, seconds):
    """Gives the number of steps. Each worker goes on until one of its steps has succeeded."""
    stop = Board(1)
    stop[0] = not seconds
    workers = [Worker(name, step, options.seed, faults, stop) for name, step in steps.items()]
    end = time.monotonic() + seconds
    try:
        while not all([worker.has_ended(options.patience) for worker in workers]):
            if seconds and not faults.attend(more=time.monotonic() < end):
                stop[0] = True
            time.sleep(0.05)
    finally:
        faults.cancel()
        for worker in workers:
            if worker.pid:
                os.kill(worker.pid, signal.SIGKILL)
    return sum(worker.board[STEPS] for worker in workers)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("directories", nargs=3)
    parser.add_argument("collect", nargs="*")
    parser.add_argument("--pids", type=int, nargs=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--seconds", type=float, default=45)
    parser.add_argument("--patience", type=int, default=100)
    options = parser.parse_intermixed_args()
    mounts = options.directories[:2]
    faults = Faults(random.Random(options.seed), options.pids, options.collect, options.patience)
    loads = [Cells(), Journal(), Counters(), Saves(faults)]
    steps = {name: step for load in loads for name, step in load.steps(mounts).items()}
    try:
        supervise({"setup": lambda _: [load.create(mounts[0]) for load in loads]}, options, faults, 0)
        count = supervise(steps, options, faults, options.seconds)
        for directory in reversed(options.directories):
            check = {f"the last check of {directory}": lambda _: [load.check(directory) for load in loads]}
            supervise(check, options, faults, 0)
    except Violation as violation:
        sys.exit(f"seed {options.seed}: {violation}")
    print(f"{count} steps, {faults}: nothing is missing")


main()
