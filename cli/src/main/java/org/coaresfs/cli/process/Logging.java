package org.coaresfs.cli.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.LoggerContext;
import ch.qos.logback.classic.spi.Configurator;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.ConsoleAppender;
import ch.qos.logback.core.encoder.LayoutWrappingEncoder;
import ch.qos.logback.core.spi.ContextAwareBase;
import org.slf4j.bridge.SLF4JBridgeHandler;

/**
 * Sends logs to standard error. Logback finds this class as a service, which spares every start the
 * parsing of an XML file. {@code COARESFS_LOG} names the level; the default shows only trouble.
 */
public final class Logging extends ContextAwareBase implements Configurator {
  @Override
  public ExecutionStatus configure(LoggerContext context) {
    LayoutWrappingEncoder<ILoggingEvent> encoder = new LayoutWrappingEncoder<>();
    encoder.setLayout(new LogLine(debugging()));
    encoder.setCharset(UTF_8);
    ConsoleAppender<ILoggingEvent> console = new ConsoleAppender<>();
    console.setContext(context);
    console.setTarget("System.err");
    console.setEncoder(encoder);
    console.start();

    // Ratis warns many times a second about a peer that is down, which status reports better.
    Logger root = context.getLogger(Logger.ROOT_LOGGER_NAME);
    root.setLevel(debugging() ? Level.INFO : Level.ERROR);
    root.addAppender(console);
    context.getLogger("org.coaresfs").setLevel(level());
    // gRPC logs through the JDK, whose own handler would print everything, on two lines.
    SLF4JBridgeHandler.removeHandlersForRootLogger();
    SLF4JBridgeHandler.install();
    return ExecutionStatus.DO_NOT_INVOKE_NEXT_IF_ANY;
  }

  static boolean debugging() {
    return !level().isGreaterOrEqual(Level.INFO);
  }

  private static Level level() {
    return Level.toLevel(System.getenv("COARESFS_LOG"), Level.WARN);
  }
}
