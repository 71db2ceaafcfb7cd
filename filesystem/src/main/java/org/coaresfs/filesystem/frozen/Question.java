package org.coaresfs.filesystem.frozen;

import java.security.SecureRandom;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;
import org.coaresfs.namespace.names.Limits;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;
import org.coaresfs.protocol.codec.MalformedException;

/**
 * What a command asks a mount about a path. It looks up {@code DIRECTORY/QUESTION/PATH/answer},
 * where the question's name is too long for any real entry. So it needs no certificate, and the
 * kernel says who asks. The path need not exist.
 *
 * @param names how many names the path has
 * @param argument a version's id, an instant or a snapshot's name, as the kind needs
 * @param nonce keeps the kernel from giving one asker what it has cached for another
 */
public record Question(Kind kind, int names, String argument, Bytes nonce) {
  public static final Bytes ANSWER = Bytes.utf8("answer");

  /** An attribute of the answer's directory: a sentence if the entry may fall short, or empty. */
  public static final Bytes CAVEAT = Bytes.utf8("user.caveat");

  /** Another: the number that the entry has or had as a live inode, in decimal. */
  public static final Bytes INODE = Bytes.utf8("user.inode");

  /** Says that there is no snapshot of that name, where ENOENT says that it lacks the path. */
  public static final Errno NO_SNAPSHOT = Errno.ENXIO;

  private static final String PREFIX = ".coaresfs-question-";
  private static final int FORMAT = 1;
  private static final int MAX_NAMES = 2048;
  private static final int NONCE_BYTES = 16;
  private static final List<Kind> KINDS = List.of(Kind.values());

  /** The first two are answered by a {@link VersionList}, and the others by the entry itself. */
  public enum Kind {
    VERSIONS,
    REMOVED,
    UNDO,
    VERSION,
    AT,
    SNAPSHOT
  }

  /** A question that nobody has asked before. */
  public static Question fresh(Kind kind, int names, String argument) {
    byte[] nonce = new byte[NONCE_BYTES];
    new SecureRandom().nextBytes(nonce);
    return new Question(kind, names, argument, Bytes.wrap(nonce));
  }

  /** The question that a name stands for, if any. */
  static Optional<Question> of(Bytes name) {
    String text = name.toUtf8();
    if (!text.startsWith(PREFIX)) {
      return Optional.empty();
    }
    try {
      byte[] body = HexFormat.of().parseHex(text.substring(PREFIX.length()).replace("-", ""));
      return Optional.of(Decoder.decode(Bytes.wrap(body), Question::read));
    } catch (MalformedException | IllegalArgumentException notOne) {
      return Optional.empty();
    }
  }

  public Bytes name() {
    Encoder out = new Encoder().u8(FORMAT).u8(KINDS.indexOf(kind)).varint(names);
    String text = PREFIX + out.string(argument).raw(nonce).toBytes().toHex();
    return Bytes.utf8(text + "-".repeat(Math.max(0, Limits.NAME_BYTES + 1 - text.length())));
  }

  long version() throws ErrnoException {
    try {
      return Long.parseLong(argument);
    } catch (NumberFormatException e) {
      throw new ErrnoException(Errno.EINVAL);
    }
  }

  Instant time() throws ErrnoException {
    try {
      return Instant.parse(argument);
    } catch (DateTimeException e) {
      throw new ErrnoException(Errno.EINVAL);
    }
  }

  private static Question read(Decoder in) {
    in.version("a question", FORMAT);
    return new Question(
        in.oneOf(KINDS), in.count(MAX_NAMES), in.string(Limits.NAME_BYTES), in.raw(NONCE_BYTES));
  }
}
