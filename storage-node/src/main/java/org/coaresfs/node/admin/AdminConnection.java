package org.coaresfs.node.admin;

import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.SocketChannel;
import java.time.Duration;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One command on one connection. Progress may come from any thread and never blocks it: lines wait
 * in a bounded queue for the connection's writer. Work goes on if the administrator goes away.
 */
final class AdminConnection implements AdminListener {
  private static final Logger LOG = LoggerFactory.getLogger(AdminConnection.class);
  private static final Duration PATIENCE = Duration.ofSeconds(10);
  private static final int MAX_QUEUED_LINES = 4096;
  private static final long PROGRESS_GAP_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final SocketChannel channel;
  private final ThreadPoolExecutor writer =
      new ThreadPoolExecutor(
          0,
          1,
          1,
          TimeUnit.SECONDS,
          new LinkedBlockingQueue<>(MAX_QUEUED_LINES),
          new ThreadPoolExecutor.DiscardOldestPolicy());

  // Guarded by this.
  private String lastPhase = "";
  private long lastProgressNanos;

  AdminConnection(SocketChannel channel) {
    this.channel = channel;
  }

  void serve(AdminHandler handler) {
    Record last;
    try {
      last = handler.execute(readRequest(), this);
    } catch (AdminException e) {
      last = new AdminReply.Failed(e.kind(), String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      LOG.error("An admin command failed", e);
      last =
          new AdminReply.Failed(AdminException.Kind.FAILED, e + "; the node's log has the details");
    }
    finish(last);
  }

  void refuse(String message) {
    finish(new AdminReply.Failed(AdminException.Kind.FAILED, message));
  }

  private AdminRequest readRequest() {
    try (Deadline deadline = new Deadline(channel, PATIENCE)) {
      InputStream in = new BufferedInputStream(Channels.newInputStream(channel));
      return AdminLines.decode(
          AdminRequest.class,
          AdminLines.read(in, AdminLines.MAX_REQUEST_BYTES)
              .orElseThrow(() -> JsonRecords.malformed("it does not end with a line feed")));
    } catch (IOException e) {
      throw AdminException.failed("no request arrived: " + e);
    }
  }

  @Override
  public synchronized void progress(AdminReply.Progress progress) {
    long now = System.nanoTime();
    if (!progress.phase().equals(lastPhase)
        || progress.done() == progress.total()
        || now - lastProgressNanos >= PROGRESS_GAP_NANOS) {
      lastPhase = progress.phase();
      lastProgressNanos = now;
      writer.execute(() -> send(progress));
    }
  }

  @Override
  public void notice(String text) {
    writer.execute(() -> send(new AdminReply.Notice(text)));
  }

  private void finish(Record last) {
    Deadline deadline = new Deadline(channel, PATIENCE);
    writer.execute(
        () -> {
          try (deadline;
              channel) {
            send(last);
          } catch (IOException e) {
            LOG.debug("Cannot close an admin connection", e);
          }
        });
    writer.shutdown();
  }

  private void send(Record line) {
    try {
      AdminLines.write(channel, line);
    } catch (IOException e) {
      LOG.debug("The administrator went away", e);
    }
  }
}
