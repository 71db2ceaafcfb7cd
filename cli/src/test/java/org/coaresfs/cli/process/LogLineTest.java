package org.coaresfs.cli.process;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.LoggingEvent;
import java.io.IOException;
import org.junit.jupiter.api.Test;

class LogLineTest {
  private final LoggingEvent event =
      new LoggingEvent(
          "",
          new LoggerContext().getLogger("org.coaresfs.Store"),
          Level.WARN,
          "cannot save {}",
          new IllegalStateException("outer\r", new IOException("inner")),
          new Object[] {"né\n\u001b[2J\u202e"});

  @Test
  void aFileNameCannotStartALineOrSteerTheTerminal() {
    assertThat(new LogLine(false).doLayout(event))
        .hasLineCount(1)
        .endsWith(
            " WARN Store: cannot save né\\n\\u001b[2J\\u202e: IllegalStateException: outer\\r: IOException: inner\n");
  }

  @Test
  void debuggingAddsTheStack() {
    assertThat(new LogLine(true).doLayout(event))
        .contains("at org.coaresfs.cli.process.LogLineTest");
  }
}
