package org.coaresfs.fragmentation.content;

import org.coaresfs.fragmentation.index.FileTimes;

/**
 * The attributes that belong to a file's content.
 *
 * @param allocatedBytes the bytes that are not holes
 * @param cacheToken stays the same for as long as the bytes change only through this client's own
 *     writes, so pages cached under an equal token are still right
 */
public record ContentStat(long size, long allocatedBytes, FileTimes times, long cacheToken) {}
