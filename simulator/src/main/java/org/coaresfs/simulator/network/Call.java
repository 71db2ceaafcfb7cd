package org.coaresfs.simulator.network;

import java.util.function.Predicate;
import org.coaresfs.protocol.message.Request;

/** A request on its way from a process to a node, both given by name. */
public record Call(String from, String to, Request request) {
  /** Matches every call of a process. */
  public static Predicate<Call> from(String process) {
    return call -> call.from.equals(process);
  }

  /** Matches every call to the nodes, each named by one letter. */
  public static Predicate<Call> to(String nodes) {
    return call -> nodes.contains(call.to);
  }

  /** Matches every request of a type. */
  public static Predicate<Call> of(Class<? extends Request> type) {
    return call -> type.isInstance(call.request);
  }
}
