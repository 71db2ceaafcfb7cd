package org.coaresfs.coares;

import java.time.Duration;
import java.util.List;
import org.coaresfs.coares.block.WriteOnceBlocks;
import org.coaresfs.coares.quorum.Nodes;
import org.coaresfs.coares.reconfig.KeyPages;
import org.coaresfs.coares.reconfig.Reconfigurer;
import org.coaresfs.coares.register.CoverableRegister;
import org.coaresfs.coares.register.StrictRegister;
import org.coaresfs.protocol.Address;
import org.coaresfs.protocol.KnownView;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.ViewConsensus;
import org.coaresfs.protocol.message.KeyKind;
import org.coaresfs.protocol.time.Scheduler;
import org.coaresfs.protocol.transport.Transport;

/**
 * A client of one volume's registers and blocks. Every operation is asynchronous, and its callbacks
 * run on the transport's and the scheduler's threads, which must not be blocked. Thread-safe.
 */
public final class Coares {
  /** How long an operation keeps trying, unless it is told otherwise. */
  public static final Duration DEFAULT_PATIENCE = Duration.ofSeconds(60);

  private final KnownView known;
  private final Nodes nodes;
  private final WriteOnceBlocks blocks;

  public Coares(Transport transport, Scheduler scheduler, KnownView known, Duration patience) {
    this(transport, scheduler, known, patience, List.of());
  }

  /** A client that also asks these seeds for a newer view when the nodes it knows do not answer. */
  public Coares(
      Transport transport,
      Scheduler scheduler,
      KnownView known,
      Duration patience,
      List<Address> seeds) {
    this.known = known;
    this.nodes = new Nodes(transport, scheduler, known, patience, seeds);
    this.blocks = new WriteOnceBlocks(nodes);
  }

  public KnownView knownView() {
    return known;
  }

  public StrictRegister strict(RegisterKey key) {
    return new StrictRegister(nodes, key, false);
  }

  /** The handle of a new key's creator, whose first commit takes one round trip. Only one, ever. */
  public StrictRegister strictAsCreator(RegisterKey key) {
    return new StrictRegister(nodes, key, true);
  }

  public CoverableRegister coverable(RegisterKey key) {
    return new CoverableRegister(nodes, key);
  }

  public CoverableRegister coverable(RegisterKey key, CoverableRegister.Form form) {
    return new CoverableRegister(nodes, key, form);
  }

  public WriteOnceBlocks blocks() {
    return blocks;
  }

  /** Lists the keys of the current configuration. */
  public KeyPages keys(KeyKind kind) {
    return new KeyPages(nodes, kind);
  }

  public Reconfigurer reconfigurer(ViewConsensus consensus) {
    return new Reconfigurer(nodes, blocks, consensus);
  }
}
