package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import org.coaresfs.filesystem.Stat;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The inode numbers of frozen files, which lie above any that the namespace gives out. One in a
 * snapshot is a slot for the snapshot and the live number. One in an answer is a hash.
 */
public final class Numbers {
  private static final long FROZEN = 1L << 62;
  private static final long HASHED = 1L << 61;
  private static final int INODE_BITS = 44;
  private static final long INODE_MASK = (1L << INODE_BITS) - 1;

  /** Slot 0 has the two directories above the snapshots. */
  static final int LAST_SLOT = (int) (HASHED >> INODE_BITS) - 1;

  static final long TOP = FROZEN | 1;
  static final long SNAPSHOTS = FROZEN | 2;

  private Numbers() {}

  public static boolean isFrozen(long number) {
    return number >= FROZEN;
  }

  /** Whether the kernel must look this name up each time that it is used. */
  public static boolean isFleeting(long directory, Stat entry) {
    return directory == SNAPSHOTS || (isFrozen(directory) && EntryNode.isPlaceholder(entry));
  }

  static boolean isHashed(long number) {
    return (number & HASHED) != 0;
  }

  static long inSlot(int slot, long inode) throws IOException {
    if (inode > INODE_MASK) {
      throw new IOException("inode " + inode + " is too large a number to show in a snapshot");
    }
    return FROZEN | ((long) slot << INODE_BITS) | inode;
  }

  static int slotOf(long number) {
    return (int) (number >> INODE_BITS) & LAST_SLOT;
  }

  static long inodeOf(long number) {
    return number & INODE_MASK;
  }

  /** Users choose the names, so the hash is one that they cannot steer. */
  static long hashed(long first, long second, Bytes name) {
    try {
      byte[] key = new Encoder().fixed64(first).fixed64(second).raw(name).toArray();
      long hash = ByteBuffer.wrap(MessageDigest.getInstance("SHA-256").digest(key)).getLong();
      return FROZEN | HASHED | (hash & (HASHED - 1));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every Java has SHA-256", e);
    }
  }
}
