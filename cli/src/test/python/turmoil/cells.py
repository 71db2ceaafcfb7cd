"""One file in cells of whole pages. Each has one writer, which writes it in every way there is."""
import ctypes
import errno
import functools
import mmap
import os

from asynchronous import aligned, engines

from .board import Board, load, opened, require, require_written

CELL, CELLS, WRITERS = 3 * mmap.PAGESIZE, 64, 4
SIZE = CELL * CELLS
PUNCH = 3
LIBC = ctypes.CDLL(None, use_errno=True)
LIBC.fallocate.argtypes = (ctypes.c_int, ctypes.c_int, ctypes.c_int64, ctypes.c_int64)
own_engines = functools.cache(engines)


def byte_of(cell, version):
    return 0 if version % 7 == 0 else (31 * cell + version) % 255 + 1


def plain(path, parts, chance):
    flags = chance.choice((os.O_WRONLY, os.O_RDWR)) | chance.choice((0, os.O_DIRECT))
    with opened(path, flags) as fd:
        for offset, data in parts:
            if data[0]:
                require_written(os.pwrite(fd, data, offset), data)
            elif LIBC.fallocate(fd, PUNCH, offset, len(data)):
                require_written(-ctypes.get_errno(), data)
        if chance.random() < 0.5:
            os.fsync(fd)
            yield


def synchronous(path, parts, chance):
    with opened(path, os.O_RDWR | os.O_DSYNC | chance.choice((0, os.O_DIRECT))) as fd:
        for offset, data in parts:
            require_written(os.pwrite(fd, data, offset), data)
        yield


def asynchronous(path, parts, chance):
    synced = chance.choice((0, os.O_DSYNC))
    with opened(path, os.O_RDWR | synced | chance.choice((0, os.O_DIRECT))) as fd:
        for count, (_, data) in zip(chance.choice(own_engines()).write(fd, *parts), parts):
            require_written(count, data)
        if synced:
            yield


def mapped(path, parts, _):
    with opened(path, os.O_RDWR) as fd, mmap.mmap(fd, SIZE) as view:
        for offset, data in parts:
            view[offset:offset + len(data)] = data
        view.flush()
        yield


def read_direct(path):
    buffer = mmap.mmap(-1, SIZE)
    with opened(path, os.O_RDONLY | os.O_DIRECT) as fd:
        return buffer[:os.preadv(fd, [buffer], 0)]


def read_mapped(path):
    with opened(path, os.O_RDONLY) as fd, mmap.mmap(fd, 0, prot=mmap.PROT_READ) as view:
        return view[:]


def read_around_holes(path):
    """As cp does."""
    content, at = bytearray(SIZE), 0
    with opened(path, os.O_RDONLY) as fd:
        while at < SIZE:
            try:
                at = os.lseek(fd, at, os.SEEK_DATA)
            except OSError as error:
                if error.errno != errno.ENXIO:
                    raise
                break
            end = os.lseek(fd, at, os.SEEK_HOLE)
            content[at:end] = os.pread(fd, end - at, at)
            at = end
    return content[:SIZE]


class Cells:
    def __init__(self):
        self.begun, self.acknowledged = Board(CELLS), Board(CELLS)
        self.kept_open = {}

    def create(self, directory):
        with open(f"{directory}/cells", "xb") as file:
            file.truncate(SIZE)

    def steps(self, mounts):
        steps = {}
        for writer in range(WRITERS):
            steps[f"cell writer {writer}"] = functools.partial(self.write, f"{mounts[writer % 2]}/cells", writer)
        for side, mount in enumerate(mounts):
            steps[f"cell reader {side}"] = functools.partial(self.read, f"{mount}/cells")
        return steps

    def write(self, path, writer, chance):
        """A way of writing yields if the bytes are acknowledged before the file is closed."""
        cells = chance.sample(range(writer, CELLS, WRITERS), chance.choice((1, 2, 8)))
        for cell in cells:
            self.begun[cell] += 1
        parts = [(cell * CELL, aligned(bytes([byte_of(cell, self.begun[cell])]) * CELL)) for cell in cells]
        for _ in chance.choice((plain, synchronous, asynchronous, mapped))(path, parts, chance):
            self.acknowledge(cells)
            self.verify(path, load)
        self.acknowledge(cells)

    def acknowledge(self, cells):
        for cell in cells:
            self.acknowledged[cell] = self.begun[cell]

    def read(self, path, chance):
        if path not in self.kept_open:
            self.kept_open[path] = mmap.mmap(os.open(path, os.O_RDONLY), 0, prot=mmap.PROT_READ)
        # A mapping that stays may lag, but keeps pages in the kernel for the mount to drop.
        self.verify(path, lambda _: self.kept_open[path][:], lowest=[0] * CELLS)
        self.verify(path, chance.choice((load, read_direct, read_mapped, read_around_holes)))

    def check(self, directory):
        self.verify(f"{directory}/cells", load)

    def verify(self, path, read, lowest=None):
        lowest = lowest or list(self.acknowledged)
        content = read(path)
        require(len(content) == SIZE, f"{path} has {len(content)} bytes")
        for cell, (low, high) in enumerate(zip(lowest, list(self.begun))):
            allowed = bytes(byte_of(cell, version) for version in range(low, min(high, low + 2000) + 1))
            wrong = content[cell * CELL:(cell + 1) * CELL].translate(None, allowed)
            require(not wrong, f"{read.__name__} of {path}: cell {cell} should be version {low} to {high},"
                               f" bytes {list(allowed[:9])}, but has {len(wrong)} of {set(wrong)}")
