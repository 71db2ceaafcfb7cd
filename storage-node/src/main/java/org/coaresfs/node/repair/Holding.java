package org.coaresfs.node.repair;

import org.coaresfs.protocol.BlockId;
import org.coaresfs.protocol.RegisterKey;
import org.coaresfs.protocol.Tag;
import org.coaresfs.protocol.message.UnionCodec;

/** Something that a node holds, and that a peer may lack. */
sealed interface Holding {
  UnionCodec<Holding> CODEC =
      new UnionCodec<Holding>()
          .add(
              1,
              Block.class,
              (block, out) -> block.id().write(out),
              in -> new Block(BlockId.read(in)))
          .add(
              2,
              Register.class,
              (register, out) -> {
                register.key().write(out);
                register.tag().write(out);
              },
              in -> new Register(RegisterKey.read(in), Tag.read(in)));

  /** Some fragment of a block. */
  record Block(BlockId id) implements Holding {}

  /** A strict register's value at this tag. */
  record Register(RegisterKey key, Tag tag) implements Holding {}
}
