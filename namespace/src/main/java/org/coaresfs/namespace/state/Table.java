package org.coaresfs.namespace.state;

import java.nio.ByteBuffer;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/** The kinds of row. A key is the kind's letter, a 64-bit number, and for some kinds more. */
enum Table {
  /** The counters. */
  META('M'),
  VIEW('V'),
  INODES('I'),
  SYMLINKS('S'),
  /** By inode and name. */
  XATTRS('X'),
  /** By directory and name: the inode and the cookie. */
  NAMES('N'),
  /** By directory and cookie: the inode and the name. */
  COOKIES('E'),
  /** By inode, directory and cookie: that the inode has this name, beside its newest. */
  ALIASES('A'),
  /** By the index at which an inode lost its last name, and that inode. */
  ORPHANS('O'),
  SESSIONS('L'),
  /** By session: the inodes that it last reported open. */
  OPEN('P'),
  /** By inode: all of its locks. */
  LOCKS('K'),
  /** By session and inode: that the session has locks there. */
  LOCKED('H'),
  CLIENTS('C'),
  /** By client and serial. */
  REPLIES('R'),
  /** By client: its host. */
  HOSTS('U'),
  /** By directory and name: a {@link Series} of the tenures that have ended. */
  TENURES('D'),
  /** By inode: a {@link Series} of the versions that were displaced. */
  VERSIONS('W'),
  /** By number: the key of an entry of history. */
  ENTRIES('Q'),
  /** By number: a time after all the entries below it. */
  DATES('T'),
  /** By inode: how many tenures name it. */
  PINS('Y'),
  /** The inodes that are reclaimed, but for history. */
  KEPT('Z'),
  /** By revision. */
  SNAPSHOTS('B'),
  /** By 0 and name: the revision. */
  SNAPSHOT_NAMES('G');

  private final char letter;

  Table(char letter) {
    this.letter = letter;
  }

  Bytes key(long number) {
    return key(number, Bytes.EMPTY);
  }

  Bytes key(long number, long second) {
    return Bytes.wrap(
        ByteBuffer.allocate(17).put((byte) letter).putLong(number).putLong(second).array());
  }

  Bytes key(long number, long second, long third) {
    return key(number, Bytes.wrap(ByteBuffer.allocate(16).putLong(second).putLong(third).array()));
  }

  Bytes key(long number, Bytes name) {
    return Bytes.wrap(
        ByteBuffer.allocate(9 + name.length())
            .put((byte) letter)
            .putLong(number)
            .put(name.asBuffer())
            .array());
  }

  /** A key above all of this kind. */
  Bytes end() {
    return Bytes.wrap(new byte[] {(byte) (letter + 1)});
  }

  boolean has(Bytes key) {
    return key.get(0) == letter;
  }

  /** The lowest key above this one. */
  static Bytes successor(Bytes key) {
    return new Encoder().raw(key).u8(0).toBytes();
  }

  static Bytes name(Bytes key) {
    return key.slice(9, key.length() - 9).compact();
  }

  static long number(Bytes key) {
    return key.asBuffer().getLong(1);
  }

  static long second(Bytes key) {
    return key.asBuffer().getLong(9);
  }

  static long third(Bytes key) {
    return key.asBuffer().getLong(17);
  }
}
