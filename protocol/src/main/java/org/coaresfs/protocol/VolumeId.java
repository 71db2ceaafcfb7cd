package org.coaresfs.protocol;

import java.security.SecureRandom;
import java.util.HexFormat;

/** The identity of a volume, drawn at random when it is initialised. */
public record VolumeId(long value) {
  public static VolumeId random() {
    return new VolumeId(new SecureRandom().nextLong());
  }

  @Override
  public String toString() {
    return HexFormat.of().toHexDigits(value);
  }
}
