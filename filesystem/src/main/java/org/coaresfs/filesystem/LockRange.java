package org.coaresfs.filesystem;

/**
 * A lock on the bytes from {@code first} to {@code last}, both included.
 *
 * @param pid the holder's process, or 0 if that is on another client
 */
public record LockRange(boolean exclusive, long first, long last, int pid) {}
