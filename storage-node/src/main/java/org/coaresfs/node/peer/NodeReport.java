package org.coaresfs.node.peer;

import java.util.List;
import org.coaresfs.node.store.BlockTotals;
import org.coaresfs.protocol.Configuration;
import org.coaresfs.protocol.NodeId;
import org.coaresfs.protocol.codec.Decoder;
import org.coaresfs.protocol.codec.Encoder;

/**
 * A member's own account of itself.
 *
 * @param lacking copies that it should hold and knows that it does not, damaged ones apart
 * @param voters the Raft voters, as far as it knows
 * @param driving whether it is moving data to a pending configuration
 * @param work what it is busy with or waiting for, in words
 */
public record NodeReport(
    long freeBytes,
    BlockTotals blocks,
    long lacking,
    boolean leader,
    List<NodeId> voters,
    boolean driving,
    List<String> work) {
  private static final int MAX_WORK_LINES = 16;
  private static final int MAX_LINE_BYTES = 64 << 10;

  static NodeReport read(Decoder in) {
    return new NodeReport(
        in.natural(),
        BlockTotals.read(in),
        in.natural(),
        in.bool(),
        in.list(Configuration.MAX_MEMBERS, NodeId::read),
        in.bool(),
        in.list(MAX_WORK_LINES, line -> line.string(MAX_LINE_BYTES)));
  }

  void write(Encoder out) {
    blocks.write(out.varint(freeBytes));
    out.varint(lacking)
        .bool(leader)
        .list(voters, NodeId::write)
        .bool(driving)
        .list(work, (line, to) -> to.string(line));
  }
}
