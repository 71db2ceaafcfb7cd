package org.coaresfs.consensus.crash;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.coaresfs.consensus.crash.FileCall.Kind;
import org.coaresfs.protocol.codec.Bytes;

/**
 * A file's content after a crash.
 *
 * @param inode tells files apart, whatever names they have
 * @param changes its writes and truncations
 * @param synced how many of those a sync has covered
 * @param seed decides what is left of the others
 */
record FileHistory(int inode, List<FileCall> changes, int synced, Crash crash, long seed) {
  static final int SECTOR_BYTES = 512;

  /** Crashes that cannot differ give equal histories. */
  FileHistory {
    if (crash == Crash.BLACKOUT || crash == Crash.DATA_LOST) {
      changes = changes.subList(0, synced);
    }
    if (crash == Crash.KILL || synced == changes.size()) {
      synced = changes.size();
      crash = Crash.KILL;
      seed = 0;
    }
  }

  byte[] content() {
    SplittableRandom random = new SplittableRandom(seed + inode);
    boolean partial = crash == Crash.CUT_SHORT || crash == Crash.TORN;
    int sized = partial ? random.nextInt(synced, changes.size()) + 1 : changes.size();
    byte[] bytes = new byte[0];
    int size = 0;
    BitSet lost = new BitSet();
    for (int i = 0; i < changes.size(); i++) {
      FileCall change = changes.get(i);
      int end = (int) change.number() + change.data().length();
      if (i >= sized && (crash == Crash.CUT_SHORT || change.kind() == Kind.TRUNCATE)) {
        break;
      } else if (end > bytes.length) {
        bytes = Arrays.copyOf(bytes, Math.max(end, 2 * bytes.length));
      }
      if (change.kind() == Kind.TRUNCATE) {
        Arrays.fill(bytes, end, bytes.length, (byte) 0);
        size = end;
        continue;
      }
      if (i >= synced) {
        end = lose(change, i == sized - 1, lost, random);
      }
      write(change, lost, bytes);
      size = i < sized ? Math.max(size, end) : size;
    }
    return Arrays.copyOf(bytes, size);
  }

  @Override
  public String toString() {
    return inode + " " + changes.size() + " " + synced + " " + crash + " " + seed;
  }

  /** Adds the sectors that this write and later ones never reach, and gives where it ends. */
  private int lose(FileCall write, boolean last, BitSet lost, SplittableRandom random) {
    int start = (int) write.number();
    int end = start + write.data().length();
    int first = start / SECTOR_BYTES;
    int beyond = end / SECTOR_BYTES + 1;
    if (crash == Crash.ZEROED) {
      lost.set(first, beyond);
    } else if (crash == Crash.TORN) {
      // Zeros that are written ahead must not use up the luck of what is written over them.
      if (!write.data().equals(Bytes.wrap(new byte[end - start]))) {
        IntStream.range(first, beyond).filter(sector -> random.nextInt(3) == 0).forEach(lost::set);
      }
    } else if (last) {
      int cut = random.nextInt(first, beyond);
      lost.set(cut, beyond);
      return Math.max(start, cut * SECTOR_BYTES);
    }
    return end;
  }

  private static void write(FileCall write, BitSet lost, byte[] bytes) {
    int start = (int) write.number();
    int end = start + write.data().length();
    for (int at = start; at < end; ) {
      int to = Math.min(end, (at / SECTOR_BYTES + 1) * SECTOR_BYTES);
      if (!lost.get(at / SECTOR_BYTES)) {
        System.arraycopy(
            write.data().array(), write.data().offset() + at - start, bytes, at, to - at);
      }
      at = to;
    }
  }
}
