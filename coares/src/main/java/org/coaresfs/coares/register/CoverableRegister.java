package org.coaresfs.coares.register;

import static java.util.concurrent.CompletableFuture.completedFuture;

import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.coaresfs.coares.dap.Dap;
import org.coaresfs.coares.dap.TaggedValue;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.codec.Bytes;
import org.coaresfs.protocol.time.Futures;

/**
 * One client's handle on a register of Algorithm 1, under either DAP. A version is a tag. As
 * published, two concurrent writers of one version may both be told that they changed it.
 * Thread-safe.
 *
 * <p>Every request names its view, and a newer one restarts the phase. So read-config is never
 * needed, and runs only in a {@link Form} that asks for its cost.
 */
public final class CoverableRegister {
  /**
   * The pair that the register held or was given, and the paper's flag: {@code chg} or {@code
   * unchg}.
   */
  public record Outcome(TaggedValue pair, boolean changed) {}

  /**
   * Which rounds and bytes an operation spends. All forms are equally safe, and may share a
   * register.
   *
   * @param readsConfig whether read-config runs before get-data and after put-data, as published
   * @param optimized whether a pair that the client holds is neither fetched nor put again, which
   *     is the difference between EC-DAPopt and EC-DAP
   */
  public record Form(boolean readsConfig, boolean optimized) {
    /** The cheapest. While no reconfiguration runs, it is also the paper's static algorithm. */
    public static final Form LEAN = new Form(false, true);
  }

  /** A pair that this client has seen at a quorum of that configuration. */
  private record Complete(TaggedValue pair, long configuration) {}

  private final Nodes nodes;
  private final RegisterKey key;
  private final Form form;
  private volatile Complete held = new Complete(TaggedValue.INITIAL, 0);

  public CoverableRegister(Nodes nodes, RegisterKey key) {
    this(nodes, key, Form.LEAN);
  }

  public CoverableRegister(Nodes nodes, RegisterKey key, Form form) {
    this.nodes = nodes;
    this.key = key;
    this.form = form;
  }

  public CompletableFuture<TaggedValue> cvrRead() {
    return readConfig().thenCompose(done -> getData()).thenCompose(this::propagate);
  }

  /** Writes the value if the register is at this version, and otherwise reads. */
  public CompletableFuture<Outcome> cvrWrite(Tag version, Bytes value) {
    return readConfig()
        .thenCompose(done -> getData())
        .thenCompose(
            latest -> {
              boolean changed = latest.tag().equals(version);
              TaggedValue pair = changed ? new TaggedValue(successor(version), value) : latest;
              return propagate(pair).thenApply(put -> new Outcome(put, changed));
            });
  }

  /**
   * The writer id is new each time, or a write after a timeout would put a second value at one tag.
   */
  private Tag successor(Tag version) {
    return new Tag(0, version.counter() + 1, nodes.scheduler().randomLong());
  }

  /** Follows the sequence from the last finalized configuration to its end. */
  private CompletableFuture<Void> readConfig() {
    return form.readsConfig()
        ? nodes.retrying(
            view ->
                Futures.forEach(
                    view.configurations(), 1, c -> Dap.getNextConfig(nodes, view, c, key)))
        : completedFuture(null);
  }

  /** A put-data that succeeds was in the newest configuration, so the paper's loop runs once. */
  private CompletableFuture<TaggedValue> propagate(TaggedValue pair) {
    return putData(pair).thenCompose(put -> readConfig().thenApply(done -> put));
  }

  /** The highest pair from the last finalized configuration to the newest. */
  private CompletableFuture<TaggedValue> getData() {
    return nodes.retrying(
        view -> {
          TaggedValue floor = held.pair();
          List<CompletableFuture<TaggedValue>> pairs =
              view.configurations().stream()
                  .map(c -> Dap.of(nodes, view, c, key).getData(floor))
                  .toList();
          return Futures.collect(pairs)
              .thenApply(all -> all.stream().reduce(floor, TaggedValue::max));
        });
  }

  /** Puts the pair in the newest configuration, and again in each newer one that turns up. */
  private CompletableFuture<TaggedValue> putData(TaggedValue pair) {
    return nodes.retrying(
        view -> {
          Complete known = held;
          long newest = view.newest().index();
          if (pair.tag().equals(Tag.ZERO)
              || (pair.tag().equals(known.pair().tag()) && known.configuration() == newest)) {
            return completedFuture(pair);
          }
          return Dap.of(nodes, view, view.newest(), key)
              .putData(pair)
              .thenApply(
                  done -> {
                    if (form.optimized()) {
                      held = new Complete(pair, newest);
                    }
                    return pair;
                  });
        });
  }
}
