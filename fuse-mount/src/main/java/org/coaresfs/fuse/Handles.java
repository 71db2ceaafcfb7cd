package org.coaresfs.fuse;

import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.coaresfs.fuse.lowlevel.Operations;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.names.ErrnoException;

/** The open things of one kind, by the numbers that the kernel has for them. Thread-safe. */
final class Handles<T> {
  private final Map<Long, T> open = new ConcurrentHashMap<>();
  private final AtomicLong last = new AtomicLong(Operations.NO_HANDLE);

  long add(T value) {
    long number = last.incrementAndGet();
    open.put(number, value);
    return number;
  }

  Optional<T> find(long number) {
    return Optional.ofNullable(open.get(number));
  }

  T get(long number) throws ErrnoException {
    return find(number).orElseThrow(() -> new ErrnoException(Errno.EBADF));
  }

  Optional<T> remove(long number) {
    return Optional.ofNullable(open.remove(number));
  }
}
