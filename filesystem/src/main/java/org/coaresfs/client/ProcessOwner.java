package org.coaresfs.client;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coaresfs.filesystem.Caller;

/**
 * The user and group of this process. They come from the kernel, because the JDK's UnixSystem says
 * root for a user who is not in the password file.
 */
final class ProcessOwner {
  private static final Path STATUS = Path.of("/proc/self/status");

  private ProcessOwner() {}

  static Caller read() throws IOException {
    String status = Files.readString(STATUS, ISO_8859_1);
    return new Caller(effective("Uid", status), effective("Gid", status), 0);
  }

  private static int effective(String key, String status) throws IOException {
    Matcher line = Pattern.compile("(?m)^" + key + ":\\s+\\d+\\s+(\\d+)").matcher(status);
    if (!line.find()) {
      throw new IOException(STATUS + " has no " + key + "; run this on Linux");
    }
    return Integer.parseUnsignedInt(line.group(1));
  }
}
