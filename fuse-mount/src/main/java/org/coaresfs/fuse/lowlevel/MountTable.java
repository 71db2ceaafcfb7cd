package org.coaresfs.fuse.lowlevel;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The kernel's list of this process's mounts. Reading it calls into none of them. */
final class MountTable {
  /** A mount, with its device as MAJOR:MINOR. */
  record Mount(String device, String type) {}

  private static final Pattern ESCAPE = Pattern.compile("\\\\([0-7]{3})");

  private MountTable() {}

  /** The mount that is visible at a real path. */
  static Optional<Mount> top(Path point) throws IOException {
    String table = new String(Files.readAllBytes(Path.of("/proc/self/mountinfo")), UTF_8);
    return Stream.of(table.split("\n"))
        .map(line -> List.of(line.split(" ")))
        .filter(fields -> unescape(fields.get(4)).equals(point.toString()))
        .map(fields -> new Mount(fields.get(2), fields.get(fields.indexOf("-") + 1)))
        .reduce((lower, upper) -> upper);
  }

  private static String unescape(String field) {
    return ESCAPE
        .matcher(field)
        .replaceAll(
            octal ->
                Matcher.quoteReplacement(Character.toString(Integer.parseInt(octal.group(1), 8))));
  }
}
