package org.coaresfs.simulator.history;

import java.util.List;

/** What a POSIX call does to a file's content, which is held as one character for each byte. */
public interface Edit {
  /** The contents that may result. There are several only if the edit's own data is uncertain. */
  List<String> applyTo(String content);

  static Edit write(int offset, String data) {
    return writeOneOf(offset, List.of(data));
  }

  /** A copy, whose source may have been read in any of several versions. */
  static Edit writeOneOf(int offset, List<String> alternatives) {
    return content -> alternatives.stream().map(data -> overwrite(content, offset, data)).toList();
  }

  static Edit append(String data) {
    return content -> List.of(content + data);
  }

  static Edit truncate(int size) {
    return content -> List.of(extend(content, size).substring(0, size));
  }

  static Edit punch(int offset, int length) {
    return content -> {
      int within = Math.min(length, content.length() - offset);
      return List.of(within <= 0 ? content : overwrite(content, offset, "\0".repeat(within)));
    };
  }

  private static String overwrite(String content, int offset, String data) {
    int end = offset + data.length();
    String room = extend(content, end);
    return room.substring(0, offset) + data + room.substring(end);
  }

  private static String extend(String content, int size) {
    return content + "\0".repeat(Math.max(0, size - content.length()));
  }
}
