"""The files that a kept volume holds, and the listing by which they are compared."""

import hashlib
import os
import stat


def text(label, lines):
    """No two blocks of it are alike, yet it compresses well."""
    return b"".join(b"%s %07d %s\n" % (label, n, b"." * 100) for n in range(lines))


def save(path, content):
    with open(path, "wb") as file:
        file.write(content)


def first_half():
    os.makedirs("deep/er/still")
    os.mkdir("sticky")
    os.chmod("sticky", 0o1777)
    save("empty", b"")
    save("inline", b"small enough for the genesis block\n")
    save("blocks", text(b"blocks", 12_000))
    save(b"not UTF-8 \xff\xfe and a\nline end", b"bytes\n")
    save("deep/er/still/é" + "n" * 253, b"the longest name\n")
    save("doomed", text(b"doomed", 400))
    # More extents than a genesis block takes, so they go into index pages.
    with open("pages and holes", "wb") as file:
        for piece in range(300):
            file.seek(piece * 16_384)
            file.write(text(b"piece %d" % piece, 4))
        file.truncate(6 << 20)
    os.link("inline", "deep/hard link")
    os.symlink(b"../\xff/nowhere", "deep/symlink")
    os.mkfifo("fifo")
    os.mknod("device", stat.S_IFCHR | 0o600, os.makedev(1, 3))
    os.setxattr("inline", "user.binary", bytes(range(256)))
    os.setxattr("deep", "user.empty", b"")
    os.chown("blocks", 1234, 5678)
    os.chmod("blocks", 0o4750)


def second_half():
    os.rename("deep/er", "moved")
    os.unlink("doomed")
    save("late", text(b"late", 1_000))
    with open("pages and holes", "r+b") as file:
        file.seek(1_000_000)
        file.write(b"inline, between two parts of a page")
    os.link("late", "moved/late too")
    os.setxattr("late", "user.note", b"after the snapshot")
    for number, path in enumerate(paths()):
        moment = (number - 1) * 100_000_000_123_456_789
        os.utime(path, ns=(moment, moment), follow_symlinks=False)


def paths(directory=b"."):
    for name in sorted(os.listdir(directory)):
        path = os.path.join(directory, name)
        yield path
        if stat.S_ISDIR(os.lstat(path).st_mode):
            yield from paths(path)


def listing():
    lines, first_names = [], {}
    for path in paths():
        about = os.lstat(path)
        fields = [path, stat.filemode(about.st_mode), about.st_uid, about.st_gid, about.st_mtime_ns]
        if stat.S_ISREG(about.st_mode):
            with open(path, "rb") as file:
                digest = hashlib.sha256(file.read()).hexdigest()
            sparse = about.st_blocks * 512 < about.st_size // 2
            first_name = first_names.setdefault(about.st_ino, path)
            fields += [about.st_size, digest, "sparse" if sparse else "full", about.st_nlink, first_name]
        elif stat.S_ISLNK(about.st_mode):
            fields.append(os.readlink(path))
        elif stat.S_ISCHR(about.st_mode):
            fields.append(about.st_rdev)
        for name in sorted(os.listxattr(path, follow_symlinks=False)):
            if name.startswith("user."):
                fields.append((name, os.getxattr(path, name).hex()))
        lines.append(ascii(fields) + "\n")
    return "".join(lines)
