package org.coaresfs.protocol;

import java.util.List;
import java.util.Optional;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * The part of the configuration sequence that still matters, with the collection epoch. Consensus
 * decides each view as the successor of the one before, so the revision alone names a view.
 *
 * @param revision 1 for the first view, and one more with each change
 * @param current the last finalized configuration; sealed while another is pending
 */
public record View(
    VolumeId volume,
    BlockSizes blockSizes,
    long revision,
    long epoch,
    Configuration current,
    Optional<Configuration> pending) {
  private static final int FORMAT = 1;

  public View {
    if (revision < 1 || (pending.isPresent() && pending.get().index() <= current.index())) {
      throw new IllegalArgumentException("the view's revision or indexes are out of order");
    }
  }

  /** The view of a new volume. */
  public static View first(VolumeId volume, BlockSizes sizes, List<Member> members, Scheme scheme) {
    return new View(volume, sizes, 1, 0, new Configuration(0, members, scheme), Optional.empty());
  }

  /** The configuration that takes writes. */
  public Configuration newest() {
    return pending.orElse(current);
  }

  /** The configurations that get-data covers, oldest first. */
  public List<Configuration> configurations() {
    return pending.map(next -> List.of(current, next)).orElseGet(() -> List.of(current));
  }

  /** The members of all those configurations, each once. */
  public List<Member> members() {
    return configurations().stream().flatMap(c -> c.members().stream()).distinct().toList();
  }

  public boolean contains(NodeId node) {
    return current.contains(node) || newest().contains(node);
  }

  /** The successor with a new pending configuration. One that was pending is abandoned. */
  public View propose(List<Member> members, Scheme scheme) {
    Configuration next = new Configuration(newest().index() + 1, members, scheme);
    return new View(volume, blockSizes, revision + 1, epoch, current, Optional.of(next));
  }

  /** The successor in which the pending configuration is the current one. */
  public View finalized() {
    return new View(
        volume, blockSizes, revision + 1, epoch, pending.orElseThrow(), Optional.empty());
  }

  /** The successor that differs in nothing else: a snapshot's cut. */
  public View nextRevision() {
    return new View(volume, blockSizes, revision + 1, epoch, current, pending);
  }

  /** The successor in the next collection epoch. */
  public View nextEpoch() {
    return new View(volume, blockSizes, revision + 1, epoch + 1, current, pending);
  }

  public static View read(Decoder in) {
    in.version("the configuration sequence", FORMAT);
    return new View(
        new VolumeId(in.fixed64()),
        BlockSizes.read(in),
        in.natural(),
        in.natural(),
        Configuration.read(in),
        in.optional(Configuration::read));
  }

  public void write(Encoder out) {
    out.u8(FORMAT).fixed64(volume.value());
    blockSizes.write(out);
    out.varint(revision).varint(epoch);
    current.write(out);
    out.optional(pending, Configuration::write);
  }
}
