package org.coaresfs.cli.transfer;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.coaresfs.client.Update.Region;

/** Names regions of a local file for its user: by bytes, and in a text by lines as well. */
final class Regions {
  private static final int MAX_NAMED = 20;

  private final InputStream file;
  private long position;
  private long line = 1;
  private boolean binary;

  private Regions(InputStream file) {
    this.file = file;
  }

  static String describe(List<Region> regions, Path local) throws IOException {
    var named = new ArrayList<String>();
    try (InputStream file = Files.newInputStream(local)) {
      var reader = new Regions(file);
      for (Region region : regions.subList(0, Math.min(MAX_NAMED, regions.size()))) {
        named.add(reader.describe(region));
      }
    }
    if (regions.size() > MAX_NAMED) {
      named.add("and " + (regions.size() - MAX_NAMED) + " more regions");
    }
    return String.join(", ", named);
  }

  private String describe(Region region) throws IOException {
    long firstLine = lineAt(region.offset());
    if (region.length() == 0) {
      return "the deletion at " + (binary ? "byte " + region.offset() : "line " + firstLine);
    }
    long lastByte = region.offset() + region.length() - 1;
    long lastLine = lineAt(lastByte);
    String bytes = "bytes " + region.offset() + "-" + lastByte;
    String lines =
        firstLine == lastLine ? "line " + firstLine : "lines " + firstLine + "-" + lastLine;
    return binary ? bytes : lines + " (" + bytes + ")";
  }

  private long lineAt(long offset) throws IOException {
    while (position < offset && !binary) {
      byte[] bytes = file.readNBytes((int) Math.min(1 << 16, offset - position));
      for (byte value : bytes) {
        line += value == '\n' ? 1 : 0;
        binary |= value == 0;
      }
      binary |= bytes.length == 0;
      position += bytes.length;
    }
    return line;
  }
}
