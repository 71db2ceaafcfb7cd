"""Freezes the mounts and collects garbage, in rounds that have each fault once."""
import collections
import errno
import os
import signal
import subprocess
import time

from .board import Board, require

BEYOND_A_SESSION = 16
AFTERMATH = 10
NEVER = 1 << 62
LAPSE_ENDS, FREEZE_ENDS = 0, 1


class Faults:
    """The supervisor drives it. Workers ask what it has done."""

    def __init__(self, chance, pids, collect, patience):
        self.chance, self.pids, self.collect, self.patience = chance, pids, collect, patience
        self.board, self.counts = Board(2), collections.Counter()
        self.round, self.frozen, self.collector = None, None, None

    def excuses(self, error, began):
        """A mount that has lost its session may fail calls, for a while."""
        return error.errno in (errno.EIO, errno.ESTALE) and began < self.board[LAPSE_ENDS]

    def froze_since(self, began):
        return began < self.board[FREEZE_ENDS]

    def attend(self, more):
        """Does what is due, and says whether a round is under way."""
        if self.round is None and more:
            self.round = self.one_round()
        if self.round is not None and not next(self.round, False):
            self.round = None
            return more
        return self.round is not None

    def one_round(self):
        faults = [self.collection] if self.collect else []
        faults += [self.short_freeze, self.short_freeze, self.long_freeze] if self.pids else []
        self.chance.shuffle(faults)
        for fault in faults:
            yield from pause(self.chance.uniform(1, 5))
            yield from fault()
        yield from pause(self.chance.uniform(1, AFTERMATH))

    def short_freeze(self):
        self.freeze()
        yield from pause(self.chance.uniform(0.1, 3))
        self.thaw()
        self.counts["short freezes"] += 1

    def long_freeze(self):
        self.board[LAPSE_ENDS] = NEVER
        self.freeze()
        yield from pause(BEYOND_A_SESSION)
        if self.collect and self.chance.random() < 0.7:
            yield from self.collection()
        self.thaw()
        self.board[LAPSE_ENDS] = time.monotonic_ns() + AFTERMATH * 10**9
        self.counts["lost sessions"] += 1

    def collection(self):
        self.collector = subprocess.Popen(self.collect, stdout=subprocess.DEVNULL)
        end = time.monotonic() + self.patience
        while self.collector.poll() is None:
            require(time.monotonic() < end, "a collection has not ended")
            yield True
        require(self.collector.returncode == 0, "a collection failed")
        self.counts["collections"] += 1

    def freeze(self):
        self.board[FREEZE_ENDS] = NEVER
        self.frozen = self.chance.choice(self.pids)
        os.kill(self.frozen, signal.SIGSTOP)

    def thaw(self):
        os.kill(self.frozen, signal.SIGCONT)
        self.frozen = None
        self.board[FREEZE_ENDS] = time.monotonic_ns()

    def cancel(self):
        if self.frozen:
            self.thaw()
        if self.collector:
            self.collector.kill()

    def __str__(self):
        return ", ".join(f"{count} {what}" for what, count in sorted(self.counts.items())) or "no faults"


def pause(seconds):
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        yield True
