package org.coaresfs.cli.undo;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.coaresfs.cli.process.Printable;
import org.coaresfs.cli.values.Size;
import org.coaresfs.filesystem.past.PastVersion;
import org.coaresfs.namespace.names.FileType;
import org.coaresfs.namespace.past.Origin;
import org.coaresfs.protocol.codec.Bytes;

/**
 * Prints versions for people or for programs.
 *
 * @param named whether they are a directory's, with different names
 */
record VersionTable(List<PastVersion> versions, boolean named) {
  private static final DateTimeFormatter TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss", Locale.ROOT);

  void print(PrintWriter out, ZoneId zone) {
    if (versions.isEmpty()) {
      out.println("History has nothing that was removed from this directory.");
      return;
    }
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("VERSION", "SAVED", "HOST", "SIZE", "THEN", "NAME"));
    versions.forEach(version -> rows.add(row(version, TIME.withZone(zone))));
    int last = named ? 5 : 4;
    StringBuilder format = new StringBuilder();
    for (int i = 0; i < last; i++) {
      int column = i;
      int width = rows.stream().mapToInt(row -> row.get(column).length()).max().orElseThrow();
      format.append(column == 0 || column == 3 ? "%" : "%-").append(width).append("s  ");
    }
    rows.forEach(row -> out.printf(format + "%s%n", row.toArray()));
  }

  void printJson(PrintWriter writer) throws IOException {
    JsonGenerator out =
        JsonFactory.builder()
            .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
            .build()
            .createGenerator(writer);
    out.writeStartObject();
    out.writeArrayFieldStart("versions");
    for (PastVersion version : versions) {
      write(version, out);
    }
    out.writeEndArray();
    out.writeEndObject();
    out.writeRaw('\n');
    out.flush();
  }

  private static void write(PastVersion version, JsonGenerator out) throws IOException {
    out.writeStartObject();
    out.writeNumberField("id", version.id());
    out.writeStringField("time", version.time().toString());
    out.writeNumberField("size", version.size());
    out.writeStringField("host", version.host());
    out.writeStringField("name", version.name().toUtf8());
    if (!Bytes.utf8(version.name().toUtf8()).equals(version.name())) {
      out.writeStringField("nameHex", version.name().toHex());
    }
    out.writeStringField("type", word(version.type()));
    out.writeStringField("fate", word(version.fate()));
    if (version.ended().isPresent()) {
      out.writeStringField("endTime", version.ended().get().time().toString());
      out.writeStringField("endHost", version.ended().get().host());
    }
    out.writeEndObject();
  }

  private static List<String> row(PastVersion version, DateTimeFormatter time) {
    boolean regular = version.type() == FileType.REGULAR;
    return List.of(
        Long.toString(version.id()),
        time.format(version.time()),
        version.host().isEmpty() ? "-" : Printable.escape(version.host()),
        regular ? new Size(version.size()).toString() : word(version.type()),
        word(version.fate()) + version.ended().map(end -> when(end, time)).orElse(""),
        RawText.shown(version.name()));
  }

  private static String when(Origin end, DateTimeFormatter time) {
    String host = end.host().isEmpty() ? "" : " on " + Printable.escape(end.host());
    return " " + time.format(end.time()) + host;
  }

  private static String word(Enum<?> value) {
    return value.name().toLowerCase(Locale.ROOT);
  }
}
