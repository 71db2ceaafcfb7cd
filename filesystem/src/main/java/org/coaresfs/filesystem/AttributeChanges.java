package org.coaresfs.filesystem;

import java.time.Instant;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/** The attributes to set. With none, only the change time moves. */
public record AttributeChanges(
    OptionalInt mode,
    OptionalInt uid,
    OptionalInt gid,
    OptionalLong size,
    Optional<Instant> accessed,
    Optional<Instant> modified) {
  public static AttributeChanges ofMode(int mode) {
    return new AttributeChanges(
        OptionalInt.of(mode),
        OptionalInt.empty(),
        OptionalInt.empty(),
        OptionalLong.empty(),
        Optional.empty(),
        Optional.empty());
  }

  boolean setsOwnerOrMode() {
    return mode.isPresent() || uid.isPresent() || gid.isPresent();
  }

  boolean touchesContent() {
    return size.isPresent() || setsTimes();
  }

  boolean setsTimes() {
    return accessed.isPresent() || modified.isPresent();
  }
}
