"""One of the two directories that are compared: runs steps in it, and describes what they did."""
import ctypes
import errno
import os
import stat
import time
from typing import Callable, Iterator

from calls import LIBC, Calls, checked, digest
from steps import Step, acting_as

Facts = dict[str, object]
LARGEST_FILE_READ = 32 << 20
CLOCK_REALTIME_COARSE = 5
FUSE_SUPER_MAGIC = 0x65735546


def is_fuse(path: str) -> bool:
    statfs = (ctypes.c_long * 32)()
    checked(LIBC.statfs(os.fsencode(path), statfs))
    return statfs[0] == FUSE_SUPER_MAGIC


def walk(directory: str = ".") -> Iterator[str]:
    for name in sorted(os.listdir(directory)):
        path = os.path.normpath(f"{directory}/{name}")
        yield path
        if stat.S_ISDIR(os.lstat(path).st_mode):
            yield from walk(path)


def outcome(work: Callable[[], object]) -> object:
    try:
        return work()
    except OSError as error:
        return errno.errorcode.get(error.errno, str(error))


def attributes(status: os.stat_result) -> Facts:
    return {"mode": stat.filemode(status.st_mode), "owner": (status.st_uid, status.st_gid),
            "links": status.st_nlink, "device": status.st_rdev,
            "size": None if stat.S_ISDIR(status.st_mode) else status.st_size}


def contents(path: str, status: os.stat_result) -> Facts:
    facts: Facts = {"xattrs": {key: digest(os.getxattr(path, key, follow_symlinks=False))
                               for key in os.listxattr(path, follow_symlinks=False)}}
    if stat.S_ISLNK(status.st_mode):
        facts["target"] = os.readlink(path)
    elif stat.S_ISREG(status.st_mode) and status.st_size <= LARGEST_FILE_READ:
        with open(path, "rb") as file:
            facts["content"] = digest(file.read())
    return facts


def exact_tree(root: str) -> Facts:
    """Everything that two mounts of one volume must agree on, to the nanosecond."""
    os.chdir(root)
    facts: Facts = {}
    for path in (".", *walk()):
        status = os.lstat(path)
        exact = {"inode": status.st_ino, "atime": status.st_atime_ns,
                 "mtime": status.st_mtime_ns, "ctime": status.st_ctime_ns}
        facts |= labelled(path, attributes(status) | contents(path, status) | exact)
    return facts


def labelled(label: str, facts: Facts) -> Facts:
    return {f"{fact} of {label}": value for fact, value in facts.items()}


class Side:
    def __init__(self, root: str) -> None:
        os.mkdir(root, 0o777)
        self.root, self.calls = root, Calls()
        # A local disk gives a freed inode's number to the next file, unless a descriptor pins it.
        self.reuses_inodes, self.pins = not is_fuse(root), []
        self.last_seen: dict[int, os.stat_result] = {}
        self.numbers: dict[int, int] = {}
        self.began = self.last_call = time.time_ns()
        os.chdir(root)
        self.look_at(".")

    def run(self, step: Step) -> Facts:
        """The step's result, and the state of the files it names and of their parents."""
        os.chdir(self.root)
        # The kernel stamps files from a clock that ticks every few milliseconds.
        while time.clock_gettime_ns(CLOCK_REALTIME_COARSE) <= self.last_call:
            time.sleep(0.0005)
        with acting_as(step.user, self.calls.mask):
            facts = {"result": outcome(lambda: step.call(self.calls, *step.arguments))}
        self.last_call = time.time_ns()
        for slot in step.slots:
            if slot in self.calls.descriptors:
                descriptor = self.calls.descriptors[slot]
                facts |= labelled(f"descriptor {slot}", self.describe(os.fstat(descriptor), f"/proc/self/fd/{descriptor}", 0))
        paths = step.paths + [self.calls.opened_as[slot] for slot in step.slots if slot in self.calls.opened_as]
        for path in dict.fromkeys(paths + [os.path.dirname(path) or "." for path in step.paths]):
            facts |= self.look_at(path)
        return facts

    def tree(self) -> Facts:
        os.chdir(self.root)
        facts: Facts = {}
        for path in (".", *walk()):
            facts |= self.look_at(path) | labelled(path, contents(path, os.lstat(path)))
        return facts

    def close_descriptors(self) -> Facts:
        return {f"closing {slot}": outcome(lambda: self.calls.close(slot)) for slot in list(self.calls.descriptors)}

    def close(self) -> None:
        self.close_descriptors()
        while self.pins:
            os.close(self.pins.pop())

    def look_at(self, path: str) -> Facts:
        status = outcome(lambda: os.lstat(path))
        return labelled(path, {"lstat": status} if isinstance(status, str) else self.describe(status, path, os.O_NOFOLLOW))

    def describe(self, status: os.stat_result, path: str, follow: int) -> Facts:
        """Inodes are numbered as they are first seen, which shows hard links on either side alike."""
        before = self.last_seen.get(status.st_ino)
        self.last_seen[status.st_ino] = status
        if before is None and self.reuses_inodes:
            self.pins.append(os.open(path, os.O_PATH | follow))
        return attributes(status) | {
            "identity": self.numbers.setdefault(status.st_ino, len(self.numbers)),
            "mtime": self.change(before and before.st_mtime_ns, status.st_mtime_ns),
            "ctime": self.change(before and before.st_ctime_ns, status.st_ctime_ns)}

    def change(self, before: int | None, now: int) -> object:
        """A time that a step chose must be exact; one from the clock can only have moved or not."""
        if not self.began - 10**9 <= now <= time.time_ns():
            return now
        if before is None:
            return "recent"
        return "same" if now == before else "moved back" if self.began <= now < before <= time.time_ns() else "moved"
