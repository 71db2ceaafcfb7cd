package org.coaresfs.cli.embedded;

import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.Address;

/** Where the embedded nodes listen: on pairs of ports in a row. The volume knows them by these. */
record Layout(int nodes, int firstPort) {
  private static final String HOST = "127.0.0.1";
  private static final int VERSION = 1;
  private static final Pattern HEADER = Pattern.compile("coaresfs up (\\d{1,9})\n");
  private static final Pattern TEXT =
      Pattern.compile(HEADER + "nodes ([1-9]\\d?)\nfirst port ([1-9]\\d{0,4})\n");

  /** Below the ports that Linux gives to outgoing connections, which would be taken by chance. */
  private static final int LOWEST_PORT = 20_000;

  private static final int HIGHEST_PORT = 32_700;
  private static final int ATTEMPTS = 100;

  static Layout onFreePorts(int nodes) throws IOException {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      Layout layout =
          new Layout(nodes, ThreadLocalRandom.current().nextInt(LOWEST_PORT, HIGHEST_PORT));
      if (layout.takenPort() == 0) {
        return layout;
      }
    }
    throw new Failure("found no free ports on " + HOST + "; check that the loopback device is up");
  }

  static Layout parse(String text, Path file) {
    Matcher header = HEADER.matcher(text);
    if (header.lookingAt() && Integer.parseInt(header.group(1)) > VERSION) {
      throw new Failure(file + " was written by a newer CoaresFS; use that release or a later one");
    }
    Matcher fields = TEXT.matcher(text);
    if (!fields.matches()) {
      throw new Failure(file + " is damaged; restore it from a backup, or give another --data");
    }
    return new Layout(Integer.parseInt(fields.group(2)), Integer.parseInt(fields.group(3)));
  }

  String format() {
    return "coaresfs up " + VERSION + "\nnodes " + nodes + "\nfirst port " + firstPort + "\n";
  }

  List<Address> addresses() {
    return IntStream.range(0, nodes)
        .mapToObj(node -> new Address(HOST, firstPort + 2 * node))
        .toList();
  }

  /** One of the ports that cannot be listened on, or zero. */
  int takenPort() throws IOException {
    for (int port = firstPort; port < firstPort + 2 * nodes; port++) {
      try {
        new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
      } catch (BindException e) {
        return port;
      }
    }
    return 0;
  }
}
