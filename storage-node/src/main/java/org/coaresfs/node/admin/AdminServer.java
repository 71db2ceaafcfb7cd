package org.coaresfs.node.admin;

import java.io.Closeable;
import java.io.IOException;
import java.net.StandardProtocolFamily;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Serves the admin socket. One thread accepts; each connection has a thread and one command. */
public final class AdminServer implements Closeable {
  private static final Logger LOG = LoggerFactory.getLogger(AdminServer.class);
  private static final int MAX_CONNECTIONS = 32;

  private final Path socket;
  private final ServerSocketChannel listener;
  private final AdminHandler handler;
  private final ThreadPoolExecutor connections =
      new ThreadPoolExecutor(
          0, MAX_CONNECTIONS, 10, TimeUnit.SECONDS, new SynchronousQueue<>(), AdminServer::daemon);

  private AdminServer(Path socket, ServerSocketChannel listener, AdminHandler handler) {
    this.socket = socket;
    this.listener = listener;
    this.handler = handler;
  }

  /** Replaces any socket at the path: the caller holds the lock of its directory. */
  public static AdminServer start(Path socket, AdminHandler handler) throws IOException {
    ServerSocketChannel listener = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
    try {
      bindPrivately(listener, socket);
    } catch (IOException e) {
      listener.close();
      throw e;
    }
    AdminServer server = new AdminServer(socket, listener, handler);
    daemon(server::accept).start();
    return server;
  }

  /** A socket is born with the umask's mode, so it is born where nobody else can reach it. */
  private static void bindPrivately(ServerSocketChannel listener, Path socket) throws IOException {
    Path nursery = socket.resolveSibling(socket.getFileName() + ".new");
    Path newborn = nursery.resolve("s");
    Files.deleteIfExists(newborn);
    Files.deleteIfExists(nursery);
    Files.createDirectory(
        nursery,
        PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
    try (ShortPath path = ShortPath.to(newborn)) {
      listener.bind(path.address());
      Files.setPosixFilePermissions(newborn, PosixFilePermissions.fromString("rw-------"));
      Files.move(newborn, socket, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(newborn);
      Files.delete(nursery);
    }
  }

  private void accept() {
    while (listener.isOpen()) {
      try {
        AdminConnection connection = new AdminConnection(listener.accept());
        try {
          connections.execute(() -> connection.serve(handler));
        } catch (RejectedExecutionException e) {
          connection.refuse(
              "the node is running " + MAX_CONNECTIONS + " admin commands; wait for one to end");
        }
      } catch (IOException e) {
        if (listener.isOpen()) {
          LOG.warn("Cannot accept on {}: {}", socket, e.toString());
          LockSupport.parkNanos(TimeUnit.SECONDS.toNanos(1));
        }
      }
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work, "admin");
    thread.setDaemon(true);
    return thread;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    connections.shutdownNow();
    Files.deleteIfExists(socket);
  }
}
