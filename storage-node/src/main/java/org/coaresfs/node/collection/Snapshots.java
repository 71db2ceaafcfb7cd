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
import java.util.function.Function;
import org.coaresfs.protocol.Member;
import org.coaresfs.protocol.codec.Bytes;

/** Reads every member's snapshot side by side, a page of each at a time. Owned by one thread. */
final class Snapshots {
  private static final int FULL_BYTES = 4 << 20;

  /**
   * A file's genesis block on each member that has one.
   *
   * @param length of the longest copy with its inline data, or 0 if lengths were not asked for
   */
  record File(long inode, Map<Member, Bytes> copies, int length) {
    List<Bytes> versions() {
      return copies.values().stream().distinct().toList();
    }
  }

  private final RoundCalls calls;
  private final int batch;
  private final boolean sized;
  private final List<Cursor> cursors = new ArrayList<>();

  /** Lengths may be asked for only once the volume has history, as older nodes do not tell them. */
  Snapshots(RoundCalls calls, int batch, boolean sized) {
    this.calls = calls;
    this.sized = sized;
    this.batch = batch;
    calls.members().forEach(member -> cursors.add(new Cursor(member)));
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
      int length = 0;
      for (Cursor cursor : cursors) {
        if (!cursor.page.isEmpty() && cursor.page.element().inode() == lowest.getAsLong()) {
          Bytes genesis = cursor.page.remove().genesis();
          copies.put(cursor.member, genesis);
          bytes += genesis.length();
          length = Math.max(length, sized ? cursor.lengths.remove() : 0);
        }
      }
      files.add(new File(lowest.getAsLong(), copies, length));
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
    private final Deque<Integer> lengths = new ArrayDeque<>();
    private Optional<Bytes> after = Optional.of(Bytes.EMPTY);

    Cursor(Member member) {
      this.member = member;
    }

    void fill() throws IOException {
      while (page.isEmpty() && after.isPresent()) {
        Message.Roots roots = read(after.get());
        page.addAll(roots.roots());
        after = roots.next();
      }
    }

    private Message.Roots read(Bytes from) throws IOException {
      Function<Long, Message.ReadRoots> read =
          revision -> new Message.ReadRoots(revision, from, batch);
      if (!sized) {
        return calls.call(member, read, Message.Roots.class);
      }
      Message.SizedRoots answer =
          calls.call(member, read.andThen(Message.ReadSizedRoots::new), Message.SizedRoots.class);
      lengths.addAll(answer.lengths());
      return answer.roots();
    }
  }
}
