package org.coaresfs.node.collection;

import org.coaresfs.protocol.message.Request;

/**
 * Bounds on a round's memory and messages. They change how much work it takes, never its result.
 *
 * @param marks how many blocks are marked in memory, at 8 bytes each; more go to scratch space
 * @param batch how many registers, marks or fragments one call covers
 */
public record CollectionLimits(int marks, int batch) {
  public static final CollectionLimits DEFAULT = new CollectionLimits(2 << 20, 1024);

  public CollectionLimits {
    if (marks < 4 || batch < 1 || batch > Request.MAX_BATCH) {
      throw new IllegalArgumentException(
          "use at least 4 marks, and batches of 1 to " + Request.MAX_BATCH);
    }
  }
}
