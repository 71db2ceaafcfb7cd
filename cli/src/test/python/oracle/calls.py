"""The system calls that a step may name. Paths are relative to the working directory.

A method's annotations say how to read its words, and which files to look at afterwards.
"""
import ctypes
import errno
import hashlib
import mmap
import os
import random
import socket
import stat
from typing import NewType

Name = NewType("Name", str)  # a path
Slot = NewType("Slot", str)  # stands for a descriptor
Octal = NewType("Octal", int)

LIBC = ctypes.CDLL(None, use_errno=True)
AT_FDCWD, AT_SYMLINK_NOFOLLOW = -100, 0x100
SPECIAL_NANOS = {"now": (1 << 30) - 1, "omit": (1 << 30) - 2}
RENAME_FLAGS = {"plain": 0, "noreplace": 1, "exchange": 2}
FALLOCATE_MODES = {"extend": 0, "keep": 1, "punch": 3}
NODE_TYPES = {"file": stat.S_IFREG, "fifo": stat.S_IFIFO, "char": stat.S_IFCHR, "block": stat.S_IFBLK}
XATTR_FLAGS = {"any": 0, "create": os.XATTR_CREATE, "replace": os.XATTR_REPLACE}
# The major number is set aside for experiments, and the minor needs all 20 bits.
DEVICE = os.makedev(240, 0xABCDE)


def checked(result: int) -> int:
    if result < 0:
        raise OSError(ctypes.get_errno(), "")
    return result


def pattern(length: int, seed: int) -> bytes:
    return random.Random(seed).randbytes(length)


def digest(data: bytes) -> str:
    return f"{len(data)} bytes {hashlib.sha256(data).hexdigest()[:12]}"


def timespecs(*times: str) -> ctypes.Array:
    """Each time is "now", "omit", or nanoseconds since 1970."""
    pairs = [(0, SPECIAL_NANOS[t]) if t in SPECIAL_NANOS else divmod(int(t), 10**9) for t in times]
    return (ctypes.c_long * 4)(*pairs[0], *pairs[1])


def atime_change(wanted: str, before: os.stat_result, after: os.stat_result) -> object:
    """Reading moves atime on the local disk only, so it is compared just where it is set."""
    return before.st_atime_ns != after.st_atime_ns if wanted in SPECIAL_NANOS else after.st_atime_ns


class Calls:
    def __init__(self) -> None:
        self.descriptors: dict[str, int] = {}
        self.opened_as: dict[str, str] = {}
        self.mask = 0

    def _fd(self, slot: Slot) -> int:
        if slot not in self.descriptors:
            raise OSError(errno.EBADF, "")
        return self.descriptors[slot]

    def _file(self, slot: Slot) -> int:
        """Offsets in a directory mean something else on every file system."""
        if stat.S_ISDIR(os.fstat(self._fd(slot)).st_mode):
            raise OSError(errno.EISDIR, "")
        return self._fd(slot)

    def umask(self, mask: Octal) -> None:
        self.mask = mask

    def open(self, slot: Slot, path: Name, flags: str, mode: Octal = Octal(0o644)) -> None:
        if slot in self.descriptors:
            self.close(slot)
        if os.path.exists(path) and os.stat(path).st_rdev and "EXCL" not in flags:
            raise OSError(errno.ENODEV, "")  # a driver would answer, not the file system
        bits = sum(getattr(os, "O_" + flag) for flag in flags.split(","))
        self.descriptors[slot] = os.open(path, bits | os.O_NONBLOCK, mode)
        self.opened_as[slot] = path

    def close(self, slot: Slot) -> None:
        self._fd(slot)
        os.close(self.descriptors.pop(slot))

    def create(self, path: Name, mode: Octal, length: int = 0) -> None:
        with open(os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, mode), "wb") as file:
            file.write(pattern(length, length))

    def write(self, slot: Slot, length: int, seed: int = 1) -> int:
        if stat.S_ISFIFO(os.fstat(self._fd(slot)).st_mode):
            raise OSError(errno.ESPIPE, "")  # the kernel never tells FUSE of traffic in a pipe
        return os.write(self._fd(slot), pattern(length, seed))

    def pwrite(self, slot: Slot, offset: int, length: int, seed: int = 1) -> int:
        return os.pwrite(self._fd(slot), pattern(length, seed), offset)

    def read(self, slot: Slot, length: int) -> str:
        return digest(os.read(self._fd(slot), length))

    def pread(self, slot: Slot, offset: int, length: int) -> str:
        return digest(os.pread(self._fd(slot), length, offset))

    def aligned(self, slot: Slot, offset: int, length: int) -> str:
        """Writes and reads back through page-aligned memory, as O_DIRECT wants."""
        with mmap.mmap(-1, length) as source, mmap.mmap(-1, length) as target:
            source.write(pattern(length, offset))
            os.pwrite(self._fd(slot), source, offset)
            return digest(target[:os.preadv(self._fd(slot), [target], offset)])

    def mapwrite(self, slot: Slot, offset: int, length: int, seed: int = 1) -> None:
        size = os.fstat(self._file(slot)).st_size
        if 0 <= offset < size and length > 0:
            with mmap.mmap(self._fd(slot), size) as mapping:
                mapping[offset:offset + length] = pattern(min(length, size - offset), seed)
                mapping.flush()

    def lseek(self, slot: Slot, offset: int, whence: str) -> int:
        return os.lseek(self._file(slot), offset, getattr(os, "SEEK_" + whence))

    def allocated(self, slot: Slot) -> int:
        """In units of 4 MiB, which hide each file system's rounding."""
        return round(os.fstat(self._fd(slot)).st_blocks / 8192)

    def fsync(self, slot: Slot) -> None:
        os.fsync(self._fd(slot))

    def truncate(self, path: Name, length: int) -> None:
        os.truncate(path, length)

    def ftruncate(self, slot: Slot, length: int) -> None:
        os.ftruncate(self._fd(slot), length)

    def fallocate(self, slot: Slot, mode: str, offset: int, length: int) -> None:
        checked(LIBC.fallocate(self._fd(slot), FALLOCATE_MODES[mode], ctypes.c_long(offset), ctypes.c_long(length)))

    def copy(self, source: Slot, start: int, target: Slot, offset: int, length: int) -> int:
        """Goes on after a short copy, which any file system may make."""
        done = 0
        while done < length:
            copied = os.copy_file_range(self._fd(source), self._fd(target), length - done, start + done, offset + done)
            if not copied:
                break
            done += copied
        return done

    def mkdir(self, path: Name, mode: Octal) -> None:
        os.mkdir(path, mode)

    def mknod(self, path: Name, mode: Octal, kind: str) -> None:
        os.mknod(path, mode | NODE_TYPES[kind], DEVICE)

    def bind(self, path: Name) -> None:
        with socket.socket(socket.AF_UNIX) as server, socket.socket(socket.AF_UNIX) as client:
            server.bind(path)
            server.listen()
            client.connect(path)

    def symlink(self, path: Name, target: str) -> None:
        os.symlink(target, path)

    def readlink(self, path: Name) -> str:
        return os.readlink(path)

    def link(self, old: Name, new: Name) -> None:
        os.link(old, new, follow_symlinks=False)

    def unlink(self, path: Name) -> None:
        os.unlink(path)

    def rmdir(self, path: Name) -> None:
        os.rmdir(path)

    def rename(self, old: Name, new: Name, flag: str = "plain") -> None:
        checked(LIBC.renameat2(AT_FDCWD, os.fsencode(old), AT_FDCWD, os.fsencode(new), RENAME_FLAGS[flag]))

    def listdir(self, path: Name) -> list[tuple[str, bool, bool, bool]]:
        with os.scandir(path) as entries:
            return sorted((e.name, e.is_dir(follow_symlinks=False), e.is_file(follow_symlinks=False), e.is_symlink())
                          for e in entries)

    def stat(self, path: Name) -> None:
        os.stat(path)

    def access(self, path: Name) -> list[bool]:
        return [os.access(path, bit, effective_ids=True) for bit in (os.F_OK, os.R_OK, os.W_OK, os.X_OK)]

    def pathconf(self, path: Name) -> list[int]:
        return [os.pathconf(path, limit) for limit in ("PC_NAME_MAX", "PC_PATH_MAX")]

    def chmod(self, path: Name, mode: Octal) -> None:
        os.chmod(path, mode)

    def fchmod(self, slot: Slot, mode: Octal) -> None:
        os.fchmod(self._fd(slot), mode)

    def chown(self, path: Name, user: int, group: int) -> None:
        os.chown(path, user, group)

    def lchown(self, path: Name, user: int, group: int) -> None:
        os.lchown(path, user, group)

    def fchown(self, slot: Slot, user: int, group: int) -> None:
        os.fchown(self._fd(slot), user, group)

    def utimens(self, path: Name, atime: str, mtime: str) -> object:
        before = os.lstat(path)
        checked(LIBC.utimensat(AT_FDCWD, os.fsencode(path), timespecs(atime, mtime), AT_SYMLINK_NOFOLLOW))
        # Following a link on the way to itself moves its atime.
        return None if stat.S_ISLNK(before.st_mode) and atime == "omit" else atime_change(atime, before, os.lstat(path))

    def futimens(self, slot: Slot, atime: str, mtime: str) -> object:
        before = os.fstat(self._fd(slot))
        checked(LIBC.futimens(self._fd(slot), timespecs(atime, mtime)))
        return atime_change(atime, before, os.fstat(self._fd(slot)))

    def setxattr(self, path: Name, key: str, length: int, flag: str = "any") -> None:
        os.setxattr(path, key, pattern(length, length), XATTR_FLAGS[flag], follow_symlinks=False)

    def getxattr(self, path: Name, key: str, room: int = 65536) -> object:
        value = ctypes.create_string_buffer(room)
        length = checked(LIBC.lgetxattr(os.fsencode(path), os.fsencode(key), value, ctypes.c_size_t(room)))
        return length, digest(value.raw[:length])

    def listxattr(self, path: Name, room: int = 65536) -> object:
        keys = ctypes.create_string_buffer(room)
        length = checked(LIBC.llistxattr(os.fsencode(path), keys, ctypes.c_size_t(room)))
        return length, sorted(keys.raw[:length].split(b"\0"))

    def removexattr(self, path: Name, key: str) -> None:
        os.removexattr(path, key, follow_symlinks=False)
