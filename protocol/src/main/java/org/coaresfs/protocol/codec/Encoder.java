package org.coaresfs.protocol.codec;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.UnpooledByteBufAllocator;
import io.netty.buffer.UnpooledHeapByteBuf;
import java.util.Collection;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Writes what {@link Decoder} reads. Owned by one thread. */
public final class Encoder {
  private final ByteBuf out;

  public Encoder() {
    this(64);
  }

  public Encoder(int expectedBytes) {
    this(
        new UnpooledHeapByteBuf(
            UnpooledByteBufAllocator.DEFAULT, expectedBytes, Integer.MAX_VALUE));
  }

  /** Appends to a buffer that the caller owns. */
  public Encoder(ByteBuf out) {
    this.out = out;
  }

  public Encoder u8(int value) {
    out.writeByte(value);
    return this;
  }

  public Encoder bool(boolean value) {
    return u8(value ? 1 : 0);
  }

  /** Four bytes, big-endian. */
  public Encoder fixed32(int value) {
    out.writeInt(value);
    return this;
  }

  /** Eight bytes, big-endian, so that non-negative values sort as their bytes do. */
  public Encoder fixed64(long value) {
    out.writeLong(value);
    return this;
  }

  /** Seven bits a byte, lowest first. Meant for non-negative values; others take ten bytes. */
  public Encoder varint(long value) {
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      out.writeByte((int) (rest & 0x7F) | 0x80);
      rest >>>= 7;
    }
    return u8((int) rest);
  }

  /** A zigzag varint, short for small values of either sign. */
  public Encoder signed(long value) {
    return varint((value << 1) ^ (value >> 63));
  }

  /** The bytes alone, with no length. */
  public Encoder raw(Bytes value) {
    out.writeBytes(value.array(), value.offset(), value.length());
    return this;
  }

  public Encoder bytes(Bytes value) {
    return varint(value.length()).raw(value);
  }

  public Encoder string(String value) {
    return bytes(Bytes.utf8(value));
  }

  public <T> Encoder list(Collection<T> values, BiConsumer<T, Encoder> element) {
    varint(values.size());
    values.forEach(value -> element.accept(value, this));
    return this;
  }

  public <T> Encoder optional(Optional<T> value, BiConsumer<T, Encoder> element) {
    bool(value.isPresent());
    value.ifPresent(present -> element.accept(present, this));
    return this;
  }

  public int size() {
    return out.readableBytes();
  }

  public Bytes toBytes() {
    return Bytes.wrap(toArray());
  }

  public byte[] toArray() {
    byte[] copy = new byte[out.readableBytes()];
    out.getBytes(out.readerIndex(), copy);
    return copy;
  }
}
