package org.coaresfs.namespace.names;

import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/** What an inode is, with its bits of {@code st_mode}. */
public enum FileType {
  FIFO(0x1000),
  CHARACTER_DEVICE(0x2000),
  DIRECTORY(0x4000),
  BLOCK_DEVICE(0x6000),
  REGULAR(0x8000),
  SYMLINK(0xA000),
  SOCKET(0xC000);

  private static final int MASK = 0xF000;

  private final int modeBits;

  FileType(int modeBits) {
    this.modeBits = modeBits;
  }

  public int modeBits() {
    return modeBits;
  }

  /** The type in a whole {@code st_mode}. */
  public static FileType ofMode(int mode) {
    for (FileType type : values()) {
      if (type.modeBits == (mode & MASK)) {
        return type;
      }
    }
    throw new IllegalArgumentException("mode " + Integer.toOctalString(mode) + " has no file type");
  }

  public static FileType read(Decoder in) {
    return ofMode(in.u8() << 8);
  }

  public void write(Encoder out) {
    out.u8(modeBits >> 8);
  }
}
