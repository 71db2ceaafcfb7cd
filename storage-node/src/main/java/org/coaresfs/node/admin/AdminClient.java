package org.coaresfs.node.admin;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.channels.Channels;
import java.nio.channels.ClosedChannelException;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;

/** Sends commands to a node's admin socket, one connection each. */
public final class AdminClient implements AdminHandler {
  private static final Duration STATUS_PATIENCE = Duration.ofSeconds(15);

  private final Path socket;

  public AdminClient(Path socket) {
    this.socket = socket;
  }

  @Override
  public AdminReply.Done execute(AdminRequest request, AdminListener listener) {
    try {
      return send(request, listener);
    } catch (AdminException e) {
      if (e.kind() == AdminException.Kind.USAGE
          && request instanceof AdminRequest.Status status
          && status.detailed().isPresent()) {
        // The node is of release 0.1.0.
        return send(new AdminRequest.Status(Optional.empty()), listener);
      } else if (JsonRecords.isAboutUnknown(e)) {
        throw AdminException.failed(
            "the node at "
                + socket
                + " is too old for this command; upgrade it and start it again");
      }
      throw e;
    }
  }

  private AdminReply.Done send(AdminRequest request, AdminListener listener) {
    try (SocketChannel channel = connect()) {
      // Other commands take as long as their work does; status must not hang on a frozen node.
      try (Deadline deadline =
          request instanceof AdminRequest.Status ? new Deadline(channel, STATUS_PATIENCE) : null) {
        AdminLines.write(channel, (Record) request);
        return receive(new BufferedInputStream(Channels.newInputStream(channel)), listener);
      }
    } catch (ClosedChannelException e) {
      throw AdminException.failed(
          "the node at " + socket + " does not answer; check whether it is frozen");
    } catch (IOException e) {
      throw AdminException.failed(
          "lost the node at "
              + socket
              + " ("
              + e.getMessage()
              + "); check its log, and run the command again");
    }
  }

  private SocketChannel connect() {
    try (ShortPath path = ShortPath.to(socket)) {
      return SocketChannel.open(path.address());
    } catch (IOException e) {
      throw AdminException.failed(
          "cannot reach a node at "
              + socket
              + " ("
              + e.getMessage()
              + "); start the node, and give its DATA/admin.sock as the user that runs it");
    }
  }

  private static AdminReply.Done receive(InputStream in, AdminListener listener)
      throws IOException {
    while (true) {
      byte[] line =
          AdminLines.read(in, AdminLines.MAX_REPLY_BYTES)
              .orElseThrow(() -> new EOFException("it stopped before the command ended"));
      AdminReply reply = AdminLines.decode(AdminReply.class, line);
      if (reply instanceof AdminReply.Progress progress) {
        listener.progress(progress);
      } else if (reply instanceof AdminReply.Notice notice) {
        listener.notice(notice.text());
      } else if (reply instanceof AdminReply.Failed failed) {
        throw new AdminException(failed.kind(), failed.message());
      } else {
        return (AdminReply.Done) reply;
      }
    }
  }
}
