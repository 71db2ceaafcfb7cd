"""Edits two files at random through two mounts, and holds every byte to a model in memory.

    exerciser.py DIR_A DIR_B [--seed N] [--steps N]

The mounts take turns. A turn is handed over by close and open, or by a lock on descriptors that
stay open, so that both the caches that an open checks and those that a lock must drop are tested.
The lock is flock, because closing the descriptor that a mapping duplicates would end a POSIX lock.
"""
import argparse
import collections
import ctypes
import errno
import fcntl
import mmap
import os
import random
import sys

MAX_OFFSET = 3 << 20
LENGTHS = (1, 100, 4096, 5000, 70_000, 600_000, 1_300_000)
KEEP_SIZE, PUNCH_HOLE, ZERO_RANGE = 1, 2, 16
LIBC = ctypes.CDLL(None, use_errno=True)
LIBC.fallocate.argtypes = (ctypes.c_int, ctypes.c_int, ctypes.c_int64, ctypes.c_int64)


class Mismatch(Exception):
    """The file system and the model disagree."""


def fallocate(fd, mode, offset, length):
    if LIBC.fallocate(fd, mode, offset, length):
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))


class File:
    """One file's expected bytes, and the descriptor of the mount whose turn it is."""

    def __init__(self, name):
        self.name, self.model, self.fd = name, bytearray(), -1

    def grow(self, size):
        self.model.extend(bytes(max(0, size - len(self.model))))

    def put(self, offset, data):
        self.grow(offset + len(data))
        self.model[offset:offset + len(data)] = data

    def expect(self, offset, length, found):
        expected = self.model[offset:offset + length]
        if found != expected:
            pairs = enumerate(zip(found, expected))
            at = next((i for i, (a, b) in pairs if a != b), min(len(found), len(expected)))
            raise Mismatch(f"{self.name} differs at {offset + at}: "
                           f"read {len(found)} bytes, expected {len(expected)}")

    def check_size(self):
        size = os.fstat(self.fd).st_size
        if size != len(self.model):
            raise Mismatch(f"{self.name} has size {size}, expected {len(self.model)}")

    def check_all(self):
        self.check_size()
        length = len(self.model) + 1
        self.expect(0, length, os.pread(self.fd, length, 0))


class Exerciser:
    OPERATIONS = ("write", "write", "write", "append", "truncate", "punch", "zero", "allocate",
                  "map_write", "map_read", "copy", "copy", "read", "seek", "sync")

    def __init__(self, directories, seed):
        self.directories, self.random = directories, random.Random(seed)
        self.files = [File(f"exercise-{seed}-{letter}") for letter in "xy"]
        self.recent = collections.deque(maxlen=25)
        self.steps = 0

    def run(self, steps):
        kept = [self.open_all(directory) for directory in self.directories]
        side = 0
        while self.steps < steps:
            side ^= self.random.random() < 0.8
            by_lock = self.random.random() < 0.5
            self.recent.append(f"turn of {'AB'[side]}, by {'lock' if by_lock else 'open'}")
            fds = kept[side] if by_lock else self.open_all(self.directories[side])
            for file, fd in zip(self.files, fds):
                file.fd = fd
                if by_lock:
                    fcntl.flock(fd, fcntl.LOCK_EX)
                    # The kernel cuts a copy to the size it last asked for, which a lock cannot renew.
                    file.check_size()
            self.play_turn()
            for fd in fds:
                if by_lock:
                    fcntl.flock(fd, fcntl.LOCK_UN)
                else:
                    os.close(fd)
        for directory in self.directories:
            for file, fd in zip(self.files, self.open_all(directory)):
                file.fd = fd
                file.check_all()

    def open_all(self, directory):
        return [os.open(f"{directory}/{file.name}", os.O_RDWR | os.O_CREAT) for file in self.files]

    def play_turn(self):
        # Reading everything every time would leave no page cold for the other operations.
        if self.random.random() < 0.5:
            self.random.choice(self.files).check_all()
        for _ in range(self.random.randrange(1, 12)):
            name, file = self.random.choice(self.OPERATIONS), self.random.choice(self.files)
            offset = self.random.randrange(min(len(file.model), MAX_OFFSET) + 50_000)
            if self.random.random() < 0.3:
                offset -= offset % mmap.PAGESIZE
            length = self.random.choice(LENGTHS)
            self.steps += 1
            self.recent.append(f"{self.steps}: {name} {file.name} {offset} {length}")
            getattr(self, name)(file, offset, length)
            file.check_size()

    def write(self, file, offset, length):
        data = self.random.randbytes(length)
        file.put(offset, data[:os.pwrite(file.fd, data, offset)])

    def append(self, file, _, length):
        data = self.random.randbytes(min(length, 70_000))
        fcntl.fcntl(file.fd, fcntl.F_SETFL, os.O_APPEND)
        file.put(len(file.model), data[:os.write(file.fd, data)])
        fcntl.fcntl(file.fd, fcntl.F_SETFL, 0)

    def truncate(self, file, size, _):
        os.ftruncate(file.fd, size)
        file.grow(size)
        del file.model[size:]

    def punch(self, file, offset, length):
        fallocate(file.fd, PUNCH_HOLE | KEEP_SIZE, offset, length)
        file.model[offset:offset + length] = bytes(len(file.model[offset:offset + length]))

    def zero(self, file, offset, length):
        fallocate(file.fd, ZERO_RANGE, offset, length)
        file.put(offset, bytes(length))

    def allocate(self, file, offset, length):
        fallocate(file.fd, 0, offset, length)
        file.grow(offset + length)

    def map_write(self, file, offset, length):
        data = self.random.randbytes(len(file.model[offset:offset + length]))
        if data:
            with self.mapping(file) as view:
                view[offset:offset + len(data)] = data
                view.flush()
            file.put(offset, data)

    def map_read(self, file, offset, length):
        if file.model:
            with self.mapping(file) as view:
                file.expect(offset, length, view[offset:offset + length])

    def mapping(self, file):
        return mmap.mmap(file.fd, len(file.model))

    def copy(self, file, offset, length):
        source = self.random.choice(self.files)
        start = self.random.randrange(len(source.model) + 1)
        if source is file:
            length = min(length, abs(offset - start))
        data = bytes(source.model[start:start + length])
        if data:
            self.recent.append(f"    from {source.name} {start}, {len(data)} bytes")
            copied = os.copy_file_range(source.fd, file.fd, length, start, offset)
            if not 0 < copied <= len(data):
                raise Mismatch(f"copied {copied} bytes of {len(data)}")
            file.put(offset, data[:copied])

    def read(self, file, offset, length):
        file.expect(offset, length, os.pread(file.fd, length, offset))

    def seek(self, file, offset, _):
        """Where holes are is the file system's choice, but they must hold nothing."""
        size = len(file.model)
        hole = os.lseek(file.fd, offset, os.SEEK_HOLE) if offset < size else size
        try:
            data = os.lseek(file.fd, hole, os.SEEK_DATA)
        except OSError as error:
            if error.errno != errno.ENXIO:
                raise
            data = size
        if not min(offset, size) <= hole <= data <= size or any(file.model[hole:data]):
            raise Mismatch(f"{file.name} claims a hole from {hole} to {data}")

    def sync(self, file, *_):
        os.fsync(file.fd)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directories", nargs=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--steps", type=int, default=500)
    args = parser.parse_args()
    exerciser = Exerciser(args.directories, args.seed)
    try:
        exerciser.run(args.steps)
    except (Mismatch, OSError) as error:
        print(*exerciser.recent, f"seed {args.seed}: {error}", sep="\n", file=sys.stderr)
        sys.exit(1)
    print(f"{exerciser.steps} steps match")


if __name__ == "__main__":
    main()
