package org.coaresfs.node.collection;

/**
 * What collection removed, summed over the nodes.
 *
 * @param fragments replicas and coded fragments of blocks
 * @param bytes the size of those fragments
 * @param genesisBlocks copies of the genesis blocks of deleted files
 */
public record Freed(long fragments, long bytes, long genesisBlocks) {
  public static final Freed NOTHING = new Freed(0, 0, 0);

  Freed plus(Freed other) {
    return new Freed(
        fragments + other.fragments, bytes + other.bytes, genesisBlocks + other.genesisBlocks);
  }
}
