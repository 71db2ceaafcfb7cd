"""A step is a line of words: who calls, the call, and its arguments. "ann mkdir d 755"."""
import contextlib
import inspect
import os
import shlex
from dataclasses import dataclass
from typing import Iterator

from calls import Calls, Name, Octal, Slot


@dataclass(frozen=True)
class User:
    uid: int
    gid: int
    groups: tuple[int, ...]


# Ann and Bob share group 3000, Bob is also in Ann's own group, and Eve shares nothing.
USERS = {
    "root": User(0, 0, ()),
    "ann": User(1001, 2001, (3000,)),
    "bob": User(1002, 2002, (2001, 3000)),
    "eve": User(4_000_000_000, 4_000_000_001, ()),
}
READERS = {Octal: lambda word: int(word, 8), int: int}


@contextlib.contextmanager
def acting_as(user: User, mask: int) -> Iterator[None]:
    """An effective user other than root also puts the capabilities aside."""
    os.umask(mask)
    os.setgroups(user.groups)
    os.setegid(user.gid)
    os.seteuid(user.uid)
    try:
        yield
    finally:
        os.seteuid(0)
        os.setegid(0)
        os.umask(0)


class Step:
    def __init__(self, line: str) -> None:
        user, call, *words = shlex.split(line)
        self.user, self.call = USERS[user], getattr(Calls, call)
        kinds = [parameter.annotation for parameter in inspect.signature(self.call).parameters.values()][1:]
        self.arguments = [READERS.get(kind, str)(word) for kind, word in zip(kinds, words)]
        self.paths = [word for kind, word in zip(kinds, words) if kind is Name]
        self.slots = [word for kind, word in zip(kinds, words) if kind is Slot]
