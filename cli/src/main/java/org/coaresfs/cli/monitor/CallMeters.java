package org.coaresfs.cli.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Timer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.coaresfs.fuse.lowlevel.CallListener;
import org.coaresfs.namespace.names.Errno;

/** Measures the calls that the kernel makes to a mount. Thread-safe. */
final class CallMeters implements CallListener {
  private final Meters meters;
  private final Counter read;
  private final Counter written;
  private final Map<String, Timer> timers = new ConcurrentHashMap<>();
  private final Map<Integer, Counter> errors = new ConcurrentHashMap<>();

  CallMeters(Meters meters) {
    this.meters = meters;
    String help = "File data that the kernel read and wrote";
    read = meters.counter("file.bytes", help, "operation", "read");
    written = meters.counter("file.bytes", help, "operation", "write");
    // An alert on a rise would miss the first error of a series that began with it.
    errors.computeIfAbsent(Errno.EIO.number(), this::errorCounter);
    errors.computeIfAbsent(Errno.ENOSPC.number(), this::errorCounter);
  }

  @Override
  public void served(String operation, long nanos, long bytes, int errno) {
    timers
        .computeIfAbsent(
            operation,
            name -> meters.timer("call.duration", "Time to serve a call from the kernel", name))
        .record(nanos, TimeUnit.NANOSECONDS);
    if (errno != 0) {
      errors.computeIfAbsent(errno, this::errorCounter).increment();
    } else if (bytes > 0) {
      (operation.equals("read") ? read : written).increment((double) bytes);
    }
  }

  private Counter errorCounter(int errno) {
    return meters.counter(
        "call.errors", "Calls from the kernel that got an error", "errno", Errno.of(errno).name());
  }
}
