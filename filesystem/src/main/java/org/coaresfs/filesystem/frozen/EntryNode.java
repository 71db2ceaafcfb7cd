package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.filesystem.past.PastEntry;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.FileVersion;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.protocol.codec.Bytes;

/** An inode of a snapshot or of history. */
record EntryNode(PastEntry entry, Stat stat, long parent, Numbering numbering) implements Node {
  private static final int DIRECTORY_BYTES = 4096;
  private static final long PLACEHOLDER = Long.MIN_VALUE;

  /** Gives the entries of one tree their numbers. */
  interface Numbering {
    long of(long parent, Bytes name, Attributes attributes) throws IOException;
  }

  static EntryNode of(PastEntry entry, long number, long parent, Numbering numbering)
      throws IOException {
    Attributes attributes = entry.attributes();
    ContentStat content =
        switch (attributes.type()) {
          case REGULAR -> measure(entry.content());
          case DIRECTORY -> new ContentStat(DIRECTORY_BYTES, DIRECTORY_BYTES, FileTimes.NONE, 0);
          default -> new ContentStat(attributes.size(), 0, FileTimes.NONE, 0);
        };
    return new EntryNode(entry, join(number, attributes, content), parent, numbering);
  }

  /** Whether these attributes only let a listing go on past a file that cannot be read. */
  static boolean isPlaceholder(Stat stat) {
    return stat.cacheToken() == PLACEHOLDER;
  }

  @Override
  public Optional<Node> child(Bytes name) throws IOException {
    Optional<PastEntry> found = entry.child(name);
    return found.isEmpty()
        ? Optional.empty()
        : Optional.of(of(found.get(), numberOf(name, found.get()), stat.inode(), numbering));
  }

  @Override
  public List<Listed> list(Bytes after, int limit) throws IOException {
    return entry.list(after, limit).stream()
        .map(child -> new Listed(child.name(), () -> listed(child)))
        .toList();
  }

  @Override
  public Bytes readLink() throws IOException {
    return entry.readLink();
  }

  @Override
  public List<Bytes> xattrNames() {
    return entry.attributes().xattrNames();
  }

  @Override
  public Bytes xattr(Bytes name) throws IOException {
    if (!xattrNames().contains(name)) {
      throw new ErrnoException(Errno.ENODATA);
    }
    return entry.xattr(name);
  }

  @Override
  public FrozenFile.Opened open() throws IOException {
    if (!stat.isRegular()) {
      throw new ErrnoException(stat.isDirectory() ? Errno.EISDIR : Errno.EINVAL);
    }
    FileVersion content = entry.content();
    Stat exact = join(stat.inode(), entry.attributes(), measure(content));
    return new FrozenFile.Opened(new EntryNode(entry, exact, parent, numbering), content);
  }

  /** The failure is left to the file's own lookup, which the kernel is made to send. */
  private Node listed(PastEntry.Child child) throws IOException {
    long number = numberOf(child.name(), child.entry());
    try {
      return of(child.entry(), number, stat.inode(), numbering);
    } catch (ContentException | ErrnoException unreadable) {
      ContentStat none = new ContentStat(0, 0, FileTimes.NONE, PLACEHOLDER);
      Stat placeholder = join(number, child.entry().attributes(), none);
      return new EntryNode(child.entry(), placeholder, stat.inode(), numbering);
    }
  }

  private long numberOf(Bytes name, PastEntry child) throws IOException {
    return numbering.of(stat.inode(), name, child.attributes());
  }

  private static ContentStat measure(FileVersion content) {
    long token = content.contentId() & Long.MAX_VALUE;
    return new ContentStat(content.size(), content.allocatedBytes(), content.times(), token);
  }

  private static Stat join(long number, Attributes attributes, ContentStat content) {
    return Stat.of(number, Math.max(1, attributes.links()), 0, attributes, content);
  }
}
