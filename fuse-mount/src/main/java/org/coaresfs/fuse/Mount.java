package org.coaresfs.fuse;

import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.filesystem.FileSystem;
import org.coaresfs.filesystem.inspect.Inspector;
import org.coaresfs.fuse.lowlevel.CallListener;
import org.coaresfs.fuse.lowlevel.FuseSession;
import org.coaresfs.fuse.lowlevel.MountPoint;

/** A file system, mounted. Thread-safe. */
public final class Mount implements Closeable {
  private static final String TYPE = "coaresfs";

  private final FuseSession session;
  private final Adapter adapter;

  private Mount(FuseSession session, Adapter adapter) {
    this.session = session;
    this.adapter = adapter;
  }

  /**
   * Checks what can be known before a mount.
   *
   * @return the mount point's real path
   */
  public static Path check(Path point, List<String> kernelOptions) throws IOException {
    return MountPoint.check(point, TYPE, kernelOptions.contains("allow_other"));
  }

  /** Returns once the mount is usable. */
  public static Mount start(
      FileSystem files,
      Inspector inspector,
      MountSettings settings,
      Optional<CallListener> listener)
      throws IOException {
    FuseSession session = new FuseSession(check(settings.point(), settings.kernelOptions()));
    List<String> options =
        new ArrayList<>(
            List.of(
                "default_permissions",
                "noatime",
                "subtype=" + TYPE,
                "fsname=" + settings.source()));
    options.addAll(settings.kernelOptions());
    Adapter adapter = Adapter.of(files, inspector, settings.root(), session);
    session.mount(adapter.operations(), options, FuseSession.DEFAULT_MAX_WORKERS, listener);
    adapter.pages().start();
    adapter.removals().start(files);
    return new Mount(session, adapter);
  }

  /** Completes when somebody has unmounted it, and the last of its files is closed. */
  public CompletableFuture<Void> ended() {
    return session.ended();
  }

  /** Unmounts, even if files are open. It leaves committing them to the file system's owner. */
  @Override
  public void close() throws IOException {
    try {
      session.unmount();
    } finally {
      adapter.pages().close();
      adapter.removals().close();
    }
  }
}
