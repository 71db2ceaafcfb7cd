package org.coaresfs.cli.process;

import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.IThrowableProxy;
import ch.qos.logback.classic.spi.StackTraceElementProxy;
import ch.qos.logback.core.LayoutBase;
import java.time.temporal.ChronoUnit;

/** One event on one line, whatever a file name in it holds. Stack traces only when debugging. */
final class LogLine extends LayoutBase<ILoggingEvent> {
  private final boolean withStacks;

  LogLine(boolean withStacks) {
    this.withStacks = withStacks;
  }

  @Override
  public String doLayout(ILoggingEvent event) {
    String logger = event.getLoggerName();
    StringBuilder line = new StringBuilder();
    line.append(event.getInstant().truncatedTo(ChronoUnit.MILLIS))
        .append(' ')
        .append(event.getLevel())
        .append(' ');
    line.append(logger, logger.lastIndexOf('.') + 1, logger.length()).append(": ");
    line.append(Printable.escape(String.valueOf(event.getFormattedMessage())));
    for (IThrowableProxy error = event.getThrowableProxy();
        error != null;
        error = error.getCause()) {
      line.append(withStacks ? "\n  " : ": ").append(Printable.escape(describe(error)));
      if (withStacks) {
        for (StackTraceElementProxy frame : error.getStackTraceElementProxyArray()) {
          line.append("\n    ").append(frame);
        }
      }
    }
    return line.append('\n').toString();
  }

  private static String describe(IThrowableProxy error) {
    String type = error.getClassName().substring(error.getClassName().lastIndexOf('.') + 1);
    return error.getMessage() == null ? type : type + ": " + error.getMessage();
  }
}
