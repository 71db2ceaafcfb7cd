"""One file to which both mounts append numbered lines."""
import functools
import os

from asynchronous import aligned

from .board import Board, load, opened, require, require_written
from .cells import own_engines

MOST_LINES = 1 << 20


def line(writer, number):
    return b"%d %d %s\n" % (writer, number, bytes([65 + number % 26]) * (number * 7919 % 6000))


class Journal:
    def __init__(self):
        self.begun, self.acknowledged = Board(2), [Board(MOST_LINES), Board(MOST_LINES)]

    def create(self, directory):
        open(f"{directory}/journal", "x").close()

    def steps(self, mounts):
        return {f"appender {side}": functools.partial(self.append, f"{mount}/journal", side)
                for side, mount in enumerate(mounts)}

    def append(self, path, writer, chance):
        first = self.begun[writer]
        with opened(path, os.O_WRONLY | os.O_APPEND | chance.choice((0, os.O_DSYNC))) as fd:
            for _ in range(chance.randint(1, 3)):
                data = aligned(line(writer, self.begun[writer]))
                self.begun[writer] += 1
                engine = chance.choice([None, *own_engines()])
                require_written(engine.write(fd, (0, data))[0] if engine else os.write(fd, data), data)
        for number in range(first, self.begun[writer]):
            self.acknowledged[writer][number] = True

    def check(self, directory):
        seen = [[], []]
        for text in load(f"{directory}/journal").splitlines(keepends=True):
            writer, number = map(int, text.split(b" ")[:2])
            require(text == line(writer, number), f"line {number} of appender {writer} is torn")
            seen[writer].append(number)
        for writer, numbers in enumerate(seen):
            require(numbers == sorted(set(numbers)), f"appender {writer}'s lines are repeated or out of order")
            missing = {n for n in range(self.begun[writer]) if self.acknowledged[writer][n]} - set(numbers)
            require(not missing, f"appender {writer}'s lines {sorted(missing)[:9]} are missing")
