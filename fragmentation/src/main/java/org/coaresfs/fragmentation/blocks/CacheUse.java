package org.coaresfs.fragmentation.blocks;

/**
 * How a cache has served its readers so far.
 *
 * @param hits pieces that were there, or on their way thanks to read-ahead
 * @param bytes what it holds now
 */
public record CacheUse(long hits, long misses, long bytes) {}
