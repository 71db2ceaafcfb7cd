package org.coaresfs.fragmentation.fs;

/** Who holds a lock on this client. Locks by {@code flock} and byte-range locks never conflict. */
public record LockOwner(long id, boolean flock) {}
