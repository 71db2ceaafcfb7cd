package org.coaresfs.cli.mount;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.cli.monitor.Monitor;
import org.coaresfs.cli.process.Daemon;
import org.coaresfs.cli.process.StopSignal;
import org.coaresfs.protocol.time.Waiter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** Mounts a volume, and serves it until it is unmounted or the process is told to stop. */
@Command(
    name = "mount",
    description = "Mount a volume. Stays in the foreground until umount or SIGTERM.")
public final class MountCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "HOST[:PORT][,...][:/DIR]",
      description = "Some of the volume's nodes, and the directory to mount (default: the root).")
  private String source = "";

  @Parameters(index = "1", paramLabel = "MOUNTPOINT", description = "An existing directory.")
  private @Nullable Path point;

  @Mixin private MountOptions options = new MountOptions();
  @Mixin private Daemon daemon = new Daemon();

  @Override
  public Integer call() throws IOException, InterruptedException {
    options.readConfig();
    Source parsed = Source.parse(source);
    options.check(requireNonNull(point));
    if (daemon.detached()) {
      return 0;
    }
    CompletableFuture<Void> stop = StopSignal.watch();
    try (Monitor monitor = options.monitor();
        Mounted mounted = options.mount(parsed, point, monitor)) {
      daemon.ready();
      Waiter.BLOCKING.await(CompletableFuture.anyOf(stop, mounted.ended()));
    }
    return 0;
  }
}
