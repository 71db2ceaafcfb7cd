package org.coaresfs.client;

import java.util.List;

/**
 * What became of an update.
 *
 * @param regions the changes from the base to the given content, in order
 * @param merged whether others had changed the file since the base, so that it may now differ from
 *     the given content
 * @param nextBase the given content as a version. To edit that content further without reading the
 *     file again, use this base: the changes of others then stay in the file.
 */
public record Update(List<Region> regions, boolean merged, Version nextBase) {
  /**
   * Bytes of the base that were replaced by bytes of the given content.
   *
   * @param prevailed false if another writer changed this region first, whose bytes stand
   */
  public record Region(
      long baseOffset, long baseLength, long offset, long length, boolean prevailed) {}

  public Update {
    regions = List.copyOf(regions);
  }

  /** The regions that did not prevail. All others are in the file. */
  public List<Region> conflicts() {
    return regions.stream().filter(region -> !region.prevailed()).toList();
  }
}
