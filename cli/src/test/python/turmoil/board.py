"""What the workers share, outside the file system under test."""
import contextlib
import ctypes
import mmap
import os


class Violation(Exception):
    """A promise is broken."""


def Board(numbers):
    """Numbers that stay shared across fork. Each has one writer, unless its user says otherwise."""
    return (ctypes.c_int64 * numbers).from_buffer(mmap.mmap(-1, 8 * numbers))


def require(holds, otherwise):
    if not holds:
        raise Violation(otherwise)


@contextlib.contextmanager
def opened(path, flags):
    fd = os.open(path, flags, 0o644)
    try:
        yield fd
    finally:
        os.close(fd)


def load(path):
    with open(path, "rb") as file:
        return file.read()


def require_written(count, data):
    """Takes a result as the kernel gives it: a length, or an error negated."""
    if count < 0:
        raise OSError(-count, os.strerror(-count))
    require(count == len(data), f"{count} of {len(data)} bytes were written")
