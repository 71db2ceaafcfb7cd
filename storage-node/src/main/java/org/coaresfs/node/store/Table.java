package org.coaresfs.node.store;

import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Encoder;

/** The tables of the index. Every key begins with its table's code, which is part of the format. */
enum Table {
  /** The keys and values of the register store. */
  REGISTERS('R'),
  /** What the node notes for itself, by name. */
  NOTES('N'),
  /** Fragment id to location, stamp and state. */
  FRAGMENTS('F'),
  /** Segment and offset to the length and the fragment id of the record there. */
  RECORDS('X'),
  /** The ids of fragments that failed a check. */
  DAMAGED('D'),
  /** The segments that may hold dead bytes. */
  UNTIDY('U'),
  /** One entry, with the sums over all fragments. */
  TOTALS('T');

  private final char code;

  Table(char code) {
    this.code = code;
  }

  /** A key to which its fields are still to be added. */
  Encoder key() {
    return new Encoder().u8(code);
  }

  byte[] key(Bytes rest) {
    byte[] key = new byte[1 + rest.length()];
    key[0] = (byte) code;
    rest.asBuffer().get(key, 1, rest.length());
    return key;
  }

  /** A key without its table's code. */
  static Bytes rest(byte[] key) {
    return Bytes.wrap(key, 1, key.length - 1);
  }
}
