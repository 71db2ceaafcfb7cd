package org.coaresfs.protocol.codec;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/**
 * Reads what {@link Encoder} wrote. Whatever the input, it throws only {@link MalformedException}
 * and allocates in proportion to the input. Byte strings are slices of the input. Owned by one
 * thread.
 */
public final class Decoder {
  private final Bytes in;
  private int position;

  public Decoder(Bytes in) {
    this.in = in;
  }

  /** Decodes all of the input. A value that its constructor refuses counts as malformed. */
  public static <T> T decode(Bytes input, Function<Decoder, T> reader) {
    Decoder decoder = new Decoder(input);
    try {
      T value = reader.apply(decoder);
      decoder.end();
      return value;
    } catch (IllegalArgumentException | ArithmeticException e) {
      throw new MalformedException(String.valueOf(e.getMessage()), e);
    }
  }

  /** Reads a one-byte format version, and refuses one that this release does not know. */
  public int version(String format, int newest) {
    int version = u8();
    if (version > newest) {
      throw new MalformedException(
          "%s has format version %d, but this release knows only up to %d; upgrade CoaresFS"
              .formatted(format, version, newest));
    }
    if (version == 0) {
      throw new MalformedException(format + " has no format version");
    }
    return version;
  }

  public int u8() {
    need(1);
    return in.get(position++) & 0xFF;
  }

  public boolean bool() {
    int value = u8();
    if (value > 1) {
      throw new MalformedException("a boolean reads " + value);
    }
    return value == 1;
  }

  public int fixed32() {
    return u8() << 24 | u8() << 16 | u8() << 8 | u8();
  }

  public long fixed64() {
    return (long) fixed32() << 32 | Integer.toUnsignedLong(fixed32());
  }

  /** Any 64-bit value, so possibly a negative one; see {@link #natural}. */
  public long varint() {
    long value = 0;
    for (int shift = 0; shift < Long.SIZE; shift += 7) {
      int next = u8();
      value |= (long) (next & 0x7F) << shift;
      if (next < 0x80 && (shift < 63 || next <= 1)) {
        return value;
      }
    }
    throw new MalformedException("a number exceeds 64 bits");
  }

  /** A varint that must not be negative. */
  public long natural() {
    long value = varint();
    if (value < 0) {
      throw new MalformedException("a count is negative");
    }
    return value;
  }

  /** A varint from 0 to {@code max}. */
  public int count(int max) {
    long value = natural();
    if (value > max) {
      throw new MalformedException(value + " exceeds the limit of " + max);
    }
    return (int) value;
  }

  public long signed() {
    long zigzag = varint();
    return (zigzag >>> 1) ^ -(zigzag & 1);
  }

  public Bytes raw(int length) {
    need(length);
    position += length;
    return in.slice(position - length, length);
  }

  public Bytes bytes(int maxLength) {
    return raw(count(maxLength));
  }

  public String string(int maxBytes) {
    String text = bytes(maxBytes).toUtf8();
    // Bytes that are not UTF-8 grow as they are replaced, and what is read may be written again.
    if (Bytes.utf8(text).length() > maxBytes) {
      throw new MalformedException("a text is not UTF-8");
    }
    return text;
  }

  /** A list whose elements each take at least one byte. */
  public <T> List<T> list(int maxSize, Function<Decoder, T> element) {
    int size = count(maxSize);
    need(size);
    List<T> values = new ArrayList<>(size);
    for (int i = 0; i < size; i++) {
      values.add(element.apply(this));
    }
    return Collections.unmodifiableList(values);
  }

  public <T> Optional<T> optional(Function<Decoder, T> element) {
    return bool() ? Optional.of(element.apply(this)) : Optional.empty();
  }

  /** One of the choices, written as its position with {@link Encoder#u8}. */
  public <T> T oneOf(List<T> choices) {
    int index = u8();
    if (index >= choices.size()) {
      throw new MalformedException("unknown kind " + index);
    }
    return choices.get(index);
  }

  public int remaining() {
    return in.length() - position;
  }

  /** Checks that nothing is left over. */
  public void end() {
    if (remaining() != 0) {
      throw new MalformedException(remaining() + " bytes are left over");
    }
  }

  private void need(int length) {
    if (length < 0 || length > remaining()) {
      throw new MalformedException("the input ends early");
    }
  }
}
