package org.coaresfs.node.command;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Supplier;
import org.coaresfs.node.admin.AdminException;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.Scheme;

/** Turns a command's words into values, or into a usage error. */
final class Arguments {
  private Arguments() {}

  static <T> T checked(Supplier<T> value) {
    try {
      return value.get();
    } catch (IllegalArgumentException e) {
      throw AdminException.usage(String.valueOf(e.getMessage()));
    }
  }

  static Scheme scheme(String text) {
    return checked(() -> Scheme.parse(text));
  }

  static List<Address> addresses(List<String> texts) {
    if (texts.size() > Configuration.MAX_MEMBERS) {
      throw AdminException.usage(
          "a volume has at most " + Configuration.MAX_MEMBERS + " nodes; name fewer");
    }
    Set<Address> addresses = new LinkedHashSet<>();
    for (String text : texts) {
      Address address = checked(() -> Address.parse(text));
      if (address.isWildcard()) {
        throw AdminException.usage(
            "other hosts cannot reach a node at "
                + address
                + "; name it by the address that it advertises");
      } else if (!addresses.add(address)) {
        throw AdminException.usage("node " + text.strip() + " is named twice; name each node once");
      }
    }
    return List.copyOf(addresses);
  }

  /**
   * Checks the count before any node is called, so that an impossible scheme is reported as that.
   */
  static void requireEnough(Scheme scheme, int nodes) {
    if (nodes < scheme.n()) {
      throw AdminException.usage(
          scheme
              + " needs "
              + scheme.n()
              + " nodes, but there would be "
              + nodes
              + "; add nodes or choose a smaller scheme");
    }
  }
}
