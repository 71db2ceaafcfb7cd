package org.coaresfs.cli.transfer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Optional;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.cli.process.UserDirectories;
import org.coaresfs.client.Version;
import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/**
 * What a local file held after the last get or put between it and a file of a volume.
 *
 * @param digest the SHA-256 of those bytes, which tells whether the local file was edited since
 */
record RememberedBase(Version version, Bytes digest) {
  private static final int FORMAT = 1;

  /** Makes the directory too, so that a transfer fails early if it could not be remembered. */
  static Path place(String volumeId, String remote, Path local) throws IOException {
    Path directory = privateDirectory("bases");
    String pair = String.join("\0", volumeId, remote, local.toString());
    return directory.resolve(BlockId.of(Bytes.wrap(pair.getBytes(UTF_8))).toBytes().toHex());
  }

  /** A directory of the user's state that nobody else can read, since bases hold content. */
  static Path privateDirectory(String name) throws IOException {
    Path directory = UserDirectories.state().resolve(name);
    Files.createDirectories(
        directory,
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    return directory;
  }

  static Optional<RememberedBase> load(Path place) throws IOException {
    byte[] stored;
    try {
      stored = Files.readAllBytes(place);
    } catch (NoSuchFileException none) {
      return Optional.empty();
    }
    try {
      Decoder in = new Decoder(Bytes.wrap(stored));
      in.version("remembered base", FORMAT);
      BlockId checksum = BlockId.read(in);
      Bytes body = in.raw(in.remaining());
      if (!BlockId.of(body).equals(checksum)) {
        throw new MalformedException("its checksum is wrong");
      }
      Decoder fields = new Decoder(body);
      Bytes digest = fields.raw(BlockId.BYTES);
      Version version = Version.fromBytes(fields.raw(fields.remaining()).toArray());
      return Optional.of(new RememberedBase(version, digest));
    } catch (MalformedException | IOException e) {
      throw new Failure(
          "cannot use the remembered base %s: %s; delete it, and get the file under another name"
              .formatted(place, e.getMessage()),
          e);
    }
  }

  void store(Path place) throws IOException {
    Bytes body = new Encoder().raw(digest).raw(Bytes.wrap(version.toBytes())).toBytes();
    Encoder out = new Encoder().u8(FORMAT);
    BlockId.of(body).write(out);
    ByteBuffer all = out.raw(body).toBytes().asBuffer();
    try (var replacement = new Replacement(place)) {
      while (all.hasRemaining()) {
        replacement.channel().write(all);
      }
      replacement.commit();
    }
  }
}
