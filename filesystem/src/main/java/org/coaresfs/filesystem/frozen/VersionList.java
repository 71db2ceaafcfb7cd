package org.coaresfs.filesystem.frozen;

import java.io.IOException;
import java.util.List;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/** Versions as the bytes of a file. */
public final class VersionList {
  private static final int FORMAT = 1;
  private static final List<PastVersion.Fate> FATES = List.of(PastVersion.Fate.values());

  private VersionList() {}

  static Bytes encode(List<PastVersion> versions) {
    return new Encoder().u8(FORMAT).list(versions, VersionList::write).toBytes();
  }

  public static List<PastVersion> decode(Bytes file) throws IOException {
    try {
      return Decoder.decode(
          file,
          in -> {
            in.version("a list of versions", FORMAT);
            return in.list(Integer.MAX_VALUE, VersionList::read);
          });
    } catch (MalformedException e) {
      throw new IOException(
          "the mount's answer cannot be read (" + e.getMessage() + "); try again", e);
    }
  }

  private static void write(PastVersion version, Encoder out) {
    version.type().write(out.varint(version.id()).bytes(version.name()));
    new Origin(version.time(), version.host()).write(out);
    out.varint(version.size())
        .u8(FATES.indexOf(version.fate()))
        .optional(version.ended(), Origin::write);
  }

  private static PastVersion read(Decoder in) {
    long id = in.varint();
    Bytes name = in.bytes(Limits.NAME_BYTES);
    FileType type = FileType.read(in);
    Origin saved = Origin.read(in);
    return new PastVersion(
        id,
        name,
        type,
        saved.time(),
        in.natural(),
        saved.host(),
        in.oneOf(FATES),
        in.optional(Origin::read));
  }
}
