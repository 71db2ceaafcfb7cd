"""Truncations, saves and replacements, each played out between the two mounts on a file of its own."""
import concurrent.futures
import functools
import os
import random
import time

from .board import Board, load, opened, require, require_written

KEPT = 16
SIZES = (1, 5000, 70_000, 400_000)


def content(serial, variant=0):
    chance = random.Random(f"{serial} {variant}")
    return chance.randbytes(chance.choice(SIZES))


def save(path, data):
    with opened(path, os.O_WRONLY | os.O_CREAT | os.O_TRUNC) as fd:
        require_written(os.write(fd, data), data)


def expect(data, *paths):
    for path in paths:
        found = load(path)
        require(found == data, f"{path} has {len(found)} bytes that are not the {len(data)} expected")


class Saves:
    """Every play ends with the file holding the content of its serial. The last few files stay."""

    def __init__(self, faults):
        self.faults, self.serial, self.kept = faults, 0, Board(KEPT)

    def create(self, directory):
        os.mkdir(f"{directory}/saves")

    def steps(self, mounts):
        return {"saver": functools.partial(self.play, mounts)}

    def play(self, mounts, chance):
        self.serial += 1
        one, other = (f"{mount}/saves/{self.serial}" for mount in chance.sample(mounts, 2))
        old, new = content(self.serial, 1), content(self.serial)
        save(one, old)
        plays = self.empty_then_share, self.save_at_once, self.shrink_and_grow, self.replace_while_open
        chance.choice(plays)(one, other, old, new, chance)
        expect(new, other, one)
        dropped, self.kept[self.serial % KEPT] = self.kept[self.serial % KEPT], self.serial
        if dropped:
            os.unlink(f"{os.path.dirname(other)}/{dropped}")

    def empty_then_share(self, one, other, old, new, chance):
        began = time.monotonic_ns()
        with opened(one, os.O_WRONLY | chance.choice((0, os.O_TRUNC))) as emptier:
            os.ftruncate(emptier, 0)
            with opened(other, os.O_WRONLY) as fd:
                require_written(os.pwrite(fd, new, 0), new)
        # An emptying whose mount falls silent may lapse, and leave the old tail.
        if self.faults.froze_since(began) and load(other) == new + old[len(new):]:
            save(one, new)

    def save_at_once(self, one, other, old, new, _):
        began, rival = time.monotonic_ns(), content(self.serial, 2)
        with concurrent.futures.ThreadPoolExecutor() as threads:
            list(threads.map(save, (one, other), (new, rival)))
        # A save that pauses is committed in parts, and these may interleave as on a local disk.
        paused = self.faults.froze_since(began) or time.monotonic_ns() - began > 10**9
        mixed = new + rival[len(new):], rival + new[len(rival):]
        require(load(one) in (new, rival, *(mixed if paused else ())), f"{one} is neither of two saves")
        save(other, new)

    def shrink_and_grow(self, one, other, old, new, chance):
        cut, size = chance.randrange(len(old)), len(old) + chance.choice(SIZES)
        expect(old, other)
        with opened(one, os.O_RDWR) as fd:
            os.ftruncate(fd, cut)
            os.ftruncate(fd, size)
        expect(old[:cut].ljust(size, b"\0"), other)
        save(other, new)

    def replace_while_open(self, one, other, old, new, chance):
        with opened(other, os.O_RDONLY) as fd:
            save(f"{one}.new", new)
            os.rename(f"{one}.new", one)
            time.sleep(chance.choice((0, 0, 0, 3)))
            require(os.fstat(fd).st_size == len(old) and os.pread(fd, len(old), 0) == old,
                    f"{other} changed under a descriptor when it was replaced")

    def check(self, directory):
        for serial in filter(None, self.kept):
            expect(content(serial), f"{directory}/saves/{serial}")
