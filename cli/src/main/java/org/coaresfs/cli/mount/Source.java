package org.coaresfs.cli.mount;

import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.coaresfs.cli.process.Failure;
import org.coaresfs.protocol.Address;

/**
 * What to mount: some nodes of a volume, and a directory in it.
 *
 * @param text as it was typed, by which {@code mount -a} knows that an fstab line is mounted
 */
record Source(List<Address> seeds, String directory, String text) {
  /** Reads {@code HOST[:PORT][,...][:/DIR]}. The colon before the directory may be left out. */
  static Source parse(String text) {
    int slash = text.indexOf('/');
    String nodes = slash < 0 ? text : text.substring(0, slash).replaceFirst(":$", "");
    try {
      return new Source(
          Stream.of(nodes.split(",", -1)).map(Address::parse).distinct().toList(),
          slash < 0 ? "/" : text.substring(slash),
          text);
    } catch (IllegalArgumentException e) {
      throw Failure.usage(String.valueOf(e.getMessage()));
    }
  }

  static Source rootOf(List<Address> seeds) {
    return parse(seeds.stream().map(Address::toString).collect(Collectors.joining(",")) + ":/");
  }
}
