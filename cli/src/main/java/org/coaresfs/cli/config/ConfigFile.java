package org.coaresfs.cli.config;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.coaresfs.cli.process.Failure;

/** Reads lines of {@code key = value}, in whatever way an editor has saved them. */
final class ConfigFile {
  private static final int MAX_BYTES = 1 << 20;

  /** With no-break spaces, and the invisible marks that pasting and joining files leave. */
  private static final String SPACE = "[\\s\\p{Z}\\uFEFF\\u200B]*+";

  private static final String COMMENT = SPACE + "(?:#.*)?";
  private static final String QUOTES = "\"'\\u201C\\u201D\\u2018\\u2019";
  private static final Pattern BLANK = Pattern.compile(COMMENT, Pattern.DOTALL);
  private static final Pattern LINE =
      Pattern.compile(
          "%1$s[%2$s]?([\\w.-]++)[%2$s]?(?:%1$s=(.*)|%3$s)".formatted(SPACE, QUOTES, COMMENT),
          Pattern.DOTALL);
  private static final Pattern QUOTED =
      Pattern.compile(
          SPACE
              + "(?:\"([^\"]*)\"|'([^']*)'|\\u201C([^\\u201D]*)\\u201D|\\u2018([^\\u2019]*)\\u2019)"
              + COMMENT,
          Pattern.DOTALL);
  private static final Pattern BARE =
      Pattern.compile(
          "%1$s(?![%2$s])(.*?)%1$s(?:(?<=[\\s\\p{Z}])#.*)?".formatted(SPACE, QUOTES),
          Pattern.DOTALL);
  private static final int MAX_LINE_CHARS = 8192;
  private static final int UNDECODABLE = 0xFFFD;

  private ConfigFile() {}

  static List<Setting> read(Path file) throws IOException {
    List<String> lines = decode(file).lines().toList();
    Map<String, Setting> settings = new LinkedHashMap<>();
    for (int i = 0; i < lines.size(); i++) {
      if (!BLANK.matcher(lines.get(i)).matches()) {
        Setting setting = parse(file, i + 1, lines.get(i));
        Setting earlier = settings.putIfAbsent(setting.name(), setting);
        if (earlier != null) {
          throw setting.refusal(
              "'"
                  + setting.key()
                  + "' is set on line "
                  + earlier.line()
                  + " too; keep one of them");
        }
      }
    }
    return List.copyOf(settings.values());
  }

  private static String decode(Path file) throws IOException {
    if (Files.isDirectory(file)) {
      throw Failure.usage(file + " is a directory; name a config file");
    }
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    }
    if (bytes.length > MAX_BYTES) {
      throw Failure.usage(file + " is over 1 MiB, too long for a config file; check the path");
    }
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
    String text = new String(bytes, mark == 0xFEFF || mark == 0xFFFE ? UTF_16 : UTF_8);
    if (text.indexOf(0) >= 0) {
      throw Failure.usage(file + " is not text in UTF-8, or UTF-16 with a mark; save it as UTF-8");
    }
    return text;
  }

  private static Setting parse(Path file, int number, String line) {
    Matcher parts = LINE.matcher(line);
    if (line.length() > MAX_LINE_CHARS || !parts.matches()) {
      throw Setting.refusal(
          file, number, "this is not a setting; write KEY = VALUE, or begin a comment with #");
    }
    Optional<String> value =
        Optional.ofNullable(parts.group(2)).map(rest -> value(file, number, rest));
    if (value.orElse("").indexOf(UNDECODABLE) >= 0) {
      throw Setting.refusal(file, number, "the value is not in UTF-8; save the file as UTF-8");
    }
    return new Setting(file, number, parts.group(1), value);
  }

  private static String value(Path file, int number, String rest) {
    for (Matcher form : List.of(QUOTED.matcher(rest), BARE.matcher(rest))) {
      for (int group = 1; form.matches() && group <= form.groupCount(); group++) {
        if (form.group(group) != null) {
          return form.group(group);
        }
      }
    }
    throw Setting.refusal(file, number, "the quotes do not pair; put one at each end of the value");
  }
}
