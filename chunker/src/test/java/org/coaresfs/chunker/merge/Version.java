package org.coaresfs.chunker.merge;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;

/** A version in memory, which counts the bytes read from it. */
final class Version implements Content {
  private final byte[] bytes;
  private final List<Block> blocks = new ArrayList<>();
  private boolean collected;
  private long bytesRead;

  private Version(byte[] bytes) {
    this.bytes = bytes;
  }

  /** As a whole-file update stores it. */
  static Version divided(byte[] bytes, Division division) {
    var version = new Version(bytes);
    version.cut(division, null);
    return version;
  }

  /** As small overwrites leave it: some blocks are in pieces. */
  static Version fragmented(byte[] bytes, Division division, Random random) {
    var version = new Version(bytes);
    version.cut(division, random);
    return version;
  }

  private void cut(Division division, Random random) {
    int start = 0;
    for (Block block : division.divide(this, new Range(0, bytes.length))) {
      int length = (int) block.length();
      int split = random != null && random.nextInt(4) == 0 ? random.nextInt(length) : 0;
      if (split > 0) {
        blocks.add(new Block(ByteBuffer.wrap(bytes, start, split), split));
      }
      blocks.add(new Block(ByteBuffer.wrap(bytes, start + split, length - split), length - split));
      start += length;
    }
    bytesRead = 0;
  }

  byte[] patched(Merge merge, Version mine) {
    var result = new ByteArrayOutputStream();
    int position = 0;
    for (Edit edit : merge.patch()) {
      result.write(bytes, position, (int) edit.replaced().start() - position);
      result.write(mine.bytes, (int) edit.replacement().start(), (int) edit.replacement().length());
      position = (int) edit.replaced().end();
    }
    result.write(bytes, position, bytes.length - position);
    return result.toByteArray();
  }

  Version collected() {
    collected = true;
    return this;
  }

  long bytesRead() {
    return bytesRead;
  }

  @Override
  public List<Block> blocks() {
    return blocks;
  }

  @Override
  public long size() {
    return bytes.length;
  }

  @Override
  public byte[] read(long position, int length) {
    Objects.checkFromIndexSize(position, length, bytes.length);
    if (collected && length > 0) {
      throw new BaseGoneException(new IllegalStateException("collected"));
    }
    bytesRead += length;
    return Arrays.copyOfRange(bytes, (int) position, (int) position + length);
  }
}
