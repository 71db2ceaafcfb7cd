"""Writes through Linux AIO and io_uring, with no library. Each gives the results in order."""
import ctypes
import mmap
import os
import struct

_libc = ctypes.CDLL(None, use_errno=True)
_SETUP, _SUBMIT, _EVENTS = {"x86_64": (206, 209, 208), "aarch64": (0, 2, 4)}[os.uname().machine]
_RING_SETUP, _RING_ENTER = 425, 426
_DEPTH = 64


def _call(*words):
    result = _libc.syscall(*(ctypes.c_long(word) for word in words))
    if result < 0:
        raise OSError(ctypes.get_errno(), os.strerror(ctypes.get_errno()))
    return result


def _address(buffer):
    return ctypes.addressof(ctypes.c_char.from_buffer(buffer))


def aligned(data):
    buffer = mmap.mmap(-1, len(data))
    buffer[:] = data
    return buffer


class Aio:
    def __init__(self):
        self.context = ctypes.c_long()
        _call(_SETUP, _DEPTH, ctypes.addressof(self.context))

    def write(self, fd, *writes):
        blocks = [bytearray(struct.pack("Q8xHhIQQq16x", number, 1, 0, fd, _address(data), len(data), offset))
                  for number, (offset, data) in enumerate(writes)]
        pointers = bytearray(struct.pack(f"{len(blocks)}Q", *map(_address, blocks)))
        assert _call(_SUBMIT, self.context.value, len(blocks), _address(pointers)) == len(blocks)
        events = bytearray(32 * len(blocks))
        _call(_EVENTS, self.context.value, len(blocks), len(blocks), _address(events), 0)
        return [result for _, result in sorted(struct.iter_unpack("Q8xq8x", events))]


class Ring:
    def __init__(self):
        settings = bytearray(120)
        self.fd = _call(_RING_SETUP, _DEPTH, _address(settings))
        self.tail, self.slots = struct.unpack_from("4xI16xI", settings, 40)
        self.head, self.results = struct.unpack_from("I16xI", settings, 80)
        self.rings = mmap.mmap(self.fd, max(self.slots + 4 * _DEPTH, self.results + 32 * _DEPTH))
        self.entries = mmap.mmap(self.fd, 64 * _DEPTH, offset=0x10000000)
        self.done = 0

    def write(self, fd, *writes):
        turns = range(self.done, self.done + len(writes))
        for turn, (offset, data) in zip(turns, writes):
            slot = turn % _DEPTH
            struct.pack_into("B3xiQQI4xQ24x", self.entries, 64 * slot,
                             23, fd, offset, _address(data), len(data), turn)
            struct.pack_into("I", self.rings, self.slots + 4 * slot, slot)
        self.done = turns.stop
        struct.pack_into("I", self.rings, self.tail, self.done)
        _call(_RING_ENTER, self.fd, len(writes), len(writes), 1, 0, 0)
        found = [struct.unpack_from("Qi", self.rings, self.results + 16 * (turn % (2 * _DEPTH))) for turn in turns]
        struct.pack_into("I", self.rings, self.head, self.done)
        return [result for _, result in sorted(found)]


def engines():
    """Containers often forbid io_uring."""
    try:
        return [Aio(), Ring()]
    except OSError:
        return [Aio()]
