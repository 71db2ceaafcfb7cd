package org.coaresfs.filesystem;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import org.coaresfs.fragmentation.content.ContentException;
import org.coaresfs.fragmentation.content.ContentStat;
import org.coaresfs.fragmentation.content.ContentStore;
import org.coaresfs.fragmentation.content.FileContent;
import org.coaresfs.fragmentation.index.FileTimes;
import org.coaresfs.namespace.names.Attributes;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.FileType;

/** Joins an inode's attributes with those of its content. Thread-safe. */
record Stats(ContentStore contents) {
  /** For {@code maxAge}: whatever is known will do. */
  static final Duration ANY_AGE = Duration.ofNanos(Long.MAX_VALUE);

  private static final int DIRECTORY_BYTES = 4096;
  private static final ContentStat DIRECTORY =
      new ContentStat(DIRECTORY_BYTES, DIRECTORY_BYTES, FileTimes.NONE, 0);

  /** A file that cannot be opened must still be listed and removed. */
  private static final ContentStat UNREADABLE = new ContentStat(0, 0, FileTimes.NONE, -1);

  Stat of(Attributes attributes) throws IOException {
    return join(
        attributes, isRegular(attributes) ? content(attributes.id().value()) : plain(attributes));
  }

  /** In their order, with the reads overlapped. */
  List<Stat> of(List<Attributes> all) throws IOException {
    Iterator<ContentStat> regular =
        content(all.stream().filter(Stats::isRegular).map(file -> file.id().value()).toList())
            .iterator();
    List<Stat> stats = new ArrayList<>();
    for (Attributes attributes : all) {
      stats.add(join(attributes, isRegular(attributes) ? regular.next() : plain(attributes)));
    }
    return stats;
  }

  List<ContentStat> content(List<Long> inodes) throws IOException {
    try {
      return contents.stat(inodes, FileSystem.MAX_AGE);
    } catch (ContentException oneOfThem) {
      List<ContentStat> stats = new ArrayList<>();
      for (long inode : inodes) {
        stats.add(content(inode));
      }
      return stats;
    }
  }

  ContentStat content(long inode) throws IOException {
    try (FileContent file = contents.open(inode)) {
      return file.stat(FileSystem.MAX_AGE);
    } catch (ContentException e) {
      if (e.reason() != ContentException.Reason.UNREADABLE) {
        throw e;
      }
      return UNREADABLE;
    }
  }

  static boolean isRegular(Attributes attributes) {
    return attributes.type() == FileType.REGULAR;
  }

  /** A file that is gone must not pass for an empty one. */
  static Stat join(Attributes attributes, ContentStat content) throws ErrnoException {
    AttributeCache.checkNotGone(attributes);
    if (attributes.links() == 0 && content.equals(UNREADABLE)) {
      throw new ErrnoException(Errno.ESTALE);
    }
    return Stat.of(
        attributes.id().value(), attributes.links(), attributes.nameVersion(), attributes, content);
  }

  private static ContentStat plain(Attributes attributes) {
    return attributes.isDirectory()
        ? DIRECTORY
        : new ContentStat(attributes.size(), 0, FileTimes.NONE, 0);
  }
}
