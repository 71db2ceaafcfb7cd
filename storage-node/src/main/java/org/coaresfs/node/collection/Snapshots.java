package org.coaresfs.node.collection;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.View;
import org.coaresfs.protocol.codec.Bytes;

/** Reads every member's snapshot side by side, a page of each at a time. Owned by one thread. */
final class Snapshots {
  private static final int FULL_BYTES = 4 << 20;

  /** A file's genesis block on each member that has one. */
  record File(long inode, Map<Member, Bytes> copies) {
    List<Bytes> versions() {
      return copies.values().stream().distinct().toList();
    }
  }

  private final MemberCalls calls;

  private final long revision;
  private final int batch;
  private final List<Cursor> cursors = new ArrayList<>();

  Snapshots(MemberCalls calls, View view, int batch) {
    this.calls = calls;

    this.revision = view.revision();
    this.batch = batch;
    view.current().members().forEach(member -> cursors.add(new Cursor(member)));
  }

  /** The next files, ascending, or none at the end. Every member's snapshot exists by then. */
  List<File> next() throws IOException {
    List<File> files = new ArrayList<>();
    long bytes = 0;
    while (files.size() < batch && bytes < FULL_BYTES) {
      OptionalLong lowest = lowestInode();
      if (lowest.isEmpty()) {
        break;
      }
      Map<Member, Bytes> copies = new LinkedHashMap<>();
      for (Cursor cursor : cursors) {
        if (!cursor.page.isEmpty() && cursor.page.element().inode() == lowest.getAsLong()) {
          Bytes genesis = cursor.page.remove().genesis();
          copies.put(cursor.member, genesis);
          bytes += genesis.length();
        }
      }
      files.add(new File(lowest.getAsLong(), copies));
    }
    return files;
  }

  private OptionalLong lowestInode() throws IOException {
    for (Cursor cursor : cursors) {
      cursor.fill();
    }
    return cursors.stream()
        .filter(cursor -> !cursor.page.isEmpty())
        .mapToLong(cursor -> cursor.page.element().inode())
        .min();
  }

  private final class Cursor {
    private final Member member;
    private final Deque<Message.Root> page = new ArrayDeque<>();
    private Optional<Bytes> after = Optional.of(Bytes.EMPTY);

    Cursor(Member member) {
      this.member = member;
    }

    void fill() throws IOException {
      while (page.isEmpty() && after.isPresent()) {
        Message.ReadRoots read = new Message.ReadRoots(revision, after.get(), batch);
        Message.Roots roots = calls.call(member, read, Message.Roots.class);
        page.addAll(roots.roots());
        after = roots.next();
      }
    }
  }
}
