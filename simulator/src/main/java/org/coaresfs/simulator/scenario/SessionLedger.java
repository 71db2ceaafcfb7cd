package org.coaresfs.simulator.scenario;

import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.coaresfs.namespace.sessions.Renewal;
import org.coaresfs.namespace.sessions.SessionId;
import org.coaresfs.namespace.sessions.Sessions;
import org.coaresfs.namespace.wire.Call;
import org.coaresfs.namespace.wire.Command;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.message.Request;
import org.coaresfs.simulator.cluster.Cluster;
import org.coaresfs.simulator.cluster.OrderedLog;
import org.coaresfs.simulator.history.Violation;

/**
 * Says which mounts have lost a session. It goes by the log's clock and renewals, and not by what
 * the state machine makes of them. The running thread owns it.
 */
final class SessionLedger {
  private final Cluster cluster;
  private final Tally tally;
  private final Map<SessionId, String> holders = new HashMap<>();
  private final Map<SessionId, Long> renewedAtMillis = new LinkedHashMap<>();
  private final Set<String> expired = new HashSet<>();
  private long clockMillis;

  SessionLedger(Cluster cluster, Tally tally) {
    this.cluster = cluster;
    this.tally = tally;
    cluster
        .network()
        .observe(
            call -> {
              if (call.to().equals(OrderedLog.NAME)) {
                sent(call.from(), ((Request.ServiceCall) call.request()).payload());
              }
            },
            (call, reply) -> {});
  }

  /** Whether the mount has ever been without its session. */
  boolean hasExpired(String mount) {
    return expired.contains(mount);
  }

  /** Ends a mount's session before its time. */
  void end(String mount) {
    for (SessionId session : List.copyOf(renewedAtMillis.keySet())) {
      if (mount.equals(holders.get(session))) {
        tally.add("sessions ended before their time");
        lose(session);
        cluster.consensus().impose(new Command.EndSession(session));
      }
    }
  }

  void renewed(Renewal renewal, boolean granted) {
    boolean due = renewal.first() || renewedAtMillis.containsKey(renewal.session());
    if (granted && due) {
      renewedAtMillis.put(renewal.session(), clockMillis);
    } else if (!granted && due) {
      throw new Violation(
          "sessions", holders.get(renewal.session()) + " lost its session too soon");
    }
  }

  void passed(long millis) {
    clockMillis += millis;
    renewedAtMillis.entrySet().stream()
        .filter(session -> clockMillis - session.getValue() > Sessions.TERM.toMillis())
        .map(Map.Entry::getKey)
        .toList()
        .forEach(this::lose);
  }

  private void lose(SessionId session) {
    String mount = Objects.requireNonNull(holders.get(session));
    cluster.loop().trace(() -> mount + " loses its session");
    tally.add("sessions lost");
    expired.add(mount);
    renewedAtMillis.remove(session);
  }

  private void sent(String sender, Bytes payload) {
    if (Call.Envelope.decode(payload).call() instanceof Call.Submit submit
        && submit.submission().command() instanceof Command.Renew renew) {
      holders.put(renew.renewal().session(), sender);
    }
  }
}
