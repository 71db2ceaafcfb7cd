package org.coaresfs.cli.harness;

import java.util.List;
import java.util.stream.Stream;

/**
 * Runs a command in a private mount namespace with a /dev of its own. The host's stays as it is.
 */
public final class OwnDevices {
  private static final String BASICS =
      """
      mount -t tmpfs -o mode=755 none /dev
      mknod -m 666 /dev/null c 1 3
      mknod -m 666 /dev/random c 1 8
      mknod -m 666 /dev/urandom c 1 9
      """;

  private OwnDevices() {}

  public static List<String> withoutFuse(List<String> command) {
    return around(BASICS, command);
  }

  /** With /dev/fuse open to all users, as udev makes it on an ordinary machine. */
  public static List<String> withFuseForAll(List<String> command) {
    return around(BASICS + "mknod -m 666 /dev/fuse c 10 229\n", command);
  }

  private static List<String> around(String setup, List<String> command) {
    Stream<String> prefix =
        Stream.of(
            "unshare",
            "--mount",
            "--propagation",
            "private",
            "sh",
            "-ec",
            setup + "exec \"$@\"",
            "sh");
    return Stream.concat(prefix, command.stream()).toList();
  }
}
