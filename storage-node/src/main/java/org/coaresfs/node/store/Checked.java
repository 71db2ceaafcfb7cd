package org.coaresfs.node.store;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import org.coaresfs.protocol.transport.NodeException;

/** Inside this package a failed store is an unchecked exception; its callers get a checked one. */
final class Checked {
  interface Query<T> {
    T get() throws IOException;
  }

  interface Step {
    void run() throws IOException;
  }

  private Checked() {}

  static <T> T get(Query<T> query) throws IOException {
    try {
      return query.get();
    } catch (UncheckedIOException e) {
      throw failed(e);
    }
  }

  static void run(Step step) throws IOException {
    try {
      step.run();
    } catch (UncheckedIOException e) {
      throw failed(e);
    }
  }

  private static NodeException failed(UncheckedIOException e) {
    return new NodeException(
        NodeException.Kind.FAILED, String.valueOf(requireNonNull(e.getCause()).getMessage()), e);
  }
}
