package org.coaresfs.namespace.state;

import java.io.IOException;
import java.time.Duration;
import java.util.Optional;
import org.coaresfs.namespace.names.Errno;
import org.coaresfs.namespace.wire.Result;
import org.coaresfs.namespace.wire.Submission;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.codec.Decoder;

/**
 * Each client's recent results, so that a command that is sent again is answered, not applied
 * again.
 */
record Replies(Transaction transaction) {
  private static final long RETENTION_MILLIS = Duration.ofHours(1).toMillis();

  /** With more results than this kept for one client, its oldest command is given up. */
  private static final int MAX_KEPT = 65_536;

  /** No command below the floor is applied, and none above {@code last} has been. */
  private record Client(long floor, long last, long seenAtMillis) {
    static Client read(Decoder in) {
      return new Client(in.natural(), in.natural(), in.natural());
    }
  }

  /**
   * What to answer if the command is not new. Below the floor, nobody is waiting for the answer.
   */
  Optional<Bytes> earlier(Submission submission) throws IOException {
    Optional<Client> client = client(submission);
    if (client.isEmpty() || submission.serial() > client.get().last()) {
      return Optional.empty();
    } else if (submission.serial() < client.get().floor()) {
      return Optional.of(Result.refusal(Errno.EIO));
    }
    return transaction.get(Table.REPLIES.key(submission.client(), submission.serial()));
  }

  void keep(Submission submission, Bytes result) throws IOException {
    Client before = client(submission).orElse(new Client(0, -1, 0));
    long last = Math.max(before.last(), submission.serial());
    long floor =
        Math.max(
            Math.max(before.floor(), Math.min(submission.floor(), submission.serial())),
            last - MAX_KEPT);
    forget(submission.client(), before.floor(), Math.min(floor - 1, before.last()));
    long now = transaction.counters().clockMillis;
    transaction.put(
        Table.CLIENTS.key(submission.client()), out -> out.varint(floor).varint(last).varint(now));
    transaction.put(Table.REPLIES.key(submission.client(), submission.serial()), result);
  }

  /** Forgets the clients that have long been silent. */
  void expire() throws IOException {
    for (Store.Row row :
        transaction.scan(Table.CLIENTS.key(0), Table.CLIENTS.end(), Integer.MAX_VALUE)) {
      Client client = Decoder.decode(row.value(), Client::read);
      if (transaction.counters().clockMillis - client.seenAtMillis() > RETENTION_MILLIS) {
        forget(Table.number(row.key()), client.floor(), client.last());
        transaction.delete(row.key());
        transaction.delete(Table.HOSTS.key(Table.number(row.key())));
      }
    }
  }

  private void forget(long client, long first, long last) {
    for (long left = last - first; left >= 0; left--) {
      transaction.delete(Table.REPLIES.key(client, first + left));
    }
  }

  private Optional<Client> client(Submission submission) throws IOException {
    return transaction.get(Table.CLIENTS.key(submission.client()), Client::read);
  }
}
