package org.coaresfs.node.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.CRC32C;
import org.coaresfs.protocol.NodeId;

/**
 * The file that makes a directory a node's: its format, the node's id and the journal's salt. It is
 * text, so that an operator can read it, and ends with a checksum of the lines before.
 */
record Identity(NodeId node, long salt) {
  static final int FORMAT = 1;
  private static final int MAX_BYTES = 4096;
  private static final Pattern HEAD = Pattern.compile("coaresfs-node (\\d{1,9})\n");
  private static final Pattern BODY =
      Pattern.compile("id (\\p{XDigit}{16})\nsalt (\\p{XDigit}{16})\n");

  static Identity random() {
    return new Identity(NodeId.random(), new SecureRandom().nextLong());
  }

  static Identity read(Path file) throws IOException {
    String text;
    try (InputStream in = Files.newInputStream(file)) {
      text = new String(in.readNBytes(MAX_BYTES), UTF_8);
    }
    Matcher head = HEAD.matcher(text);
    if (head.lookingAt() && Integer.parseInt(head.group(1)) > FORMAT) {
      throw new RefusedException(
          file.getParent()
              + " has format "
              + head.group(1)
              + ", but this release knows only up to "
              + FORMAT
              + "; upgrade CoaresFS");
    }
    Matcher body = BODY.matcher(text);
    if (body.find()) {
      Identity identity =
          new Identity(NodeId.parse(body.group(1)), HexFormat.fromHexDigitsToLong(body.group(2)));
      if (identity.text().equals(text)) {
        return identity;
      }
    }
    throw RefusedException.damaged(
        requireNonNull(file.getParent()), "its identity file is unreadable");
  }

  void write(Path file) throws IOException {
    try (FileChannel channel =
        FileChannel.open(
            file,
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE,
            StandardOpenOption.TRUNCATE_EXISTING)) {
      Disk.writeFully(channel, ByteBuffer.wrap(text().getBytes(UTF_8)), 0);
      channel.force(true);
    }
  }

  private String text() {
    String lines =
        "coaresfs-node "
            + FORMAT
            + "\nid "
            + node
            + "\nsalt "
            + HexFormat.of().toHexDigits(salt)
            + "\n";
    CRC32C crc = new CRC32C();
    crc.update(lines.getBytes(UTF_8));
    return lines + "crc32c " + HexFormat.of().toHexDigits((int) crc.getValue()) + "\n";
  }
}
