package org.coaresfs.cli.monitor.http;

import static java.nio.charset.StandardCharsets.UTF_8;

/** An answer, with its HTTP status. */
public record Page(int status, String contentType, String text) {
  public static Page plain(int status, String line) {
    return new Page(status, "text/plain; charset=utf-8", line + "\n");
  }

  byte[] body() {
    return text.getBytes(UTF_8);
  }
}
