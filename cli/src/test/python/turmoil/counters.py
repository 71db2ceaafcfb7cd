"""Counters that both mounts raise under a lock: one in the locked file, and one in a file beside it."""
import fcntl
import functools
import os

from .board import Board, load, opened, require, require_written

LOCKS = {"flock": fcntl.flock, "lockf": fcntl.lockf}


def raise_by_one(fd, lowest):
    value = int(os.pread(fd, 20, 0))
    data = b"%020d" % (value + 1)
    require_written(os.pwrite(fd, data, 0), data)
    os.fsync(fd)
    # A holder that has lost its lock may have read an old value, but cannot then commit.
    require(value >= lowest, f"a counter was {value}, although {lowest} had been acknowledged")
    return value + 1


class Counters:
    """For each lock and mount: how many rises were acknowledged, and the last value beside it."""

    def __init__(self):
        self.rises = {name: Board(2) for name in LOCKS}
        self.beside = {name: Board(2) for name in LOCKS}

    def create(self, directory):
        for name in LOCKS:
            for path in f"{directory}/{name}", f"{directory}/{name}-beside":
                with open(path, "x") as file:
                    file.write("0" * 20)

    def steps(self, mounts):
        return {f"locker {side}": functools.partial(self.count, mount, side) for side, mount in enumerate(mounts)}

    def count(self, directory, side, chance):
        name = chance.choice(list(LOCKS))
        with opened(f"{directory}/{name}", os.O_RDWR) as fd:
            os.pread(fd, 20, 0)
            LOCKS[name](fd, fcntl.LOCK_EX)
            lowest = sum(self.rises[name]), max(self.beside[name])
            with opened(f"{directory}/{name}-beside", os.O_RDWR) as other:
                raise_by_one(fd, lowest[0])
                self.rises[name][side] += 1
                self.beside[name][side] = raise_by_one(other, lowest[1])
            if chance.random() < 0.5:
                LOCKS[name](fd, fcntl.LOCK_UN)

    def check(self, directory):
        for name in LOCKS:
            require(int(load(f"{directory}/{name}")) >= sum(self.rises[name]), f"rises under {name} are missing")
            require(int(load(f"{directory}/{name}-beside")) >= max(self.beside[name]),
                    f"the counter beside {name} went back")
