package org.coaresfs.namespace.sessions;

/**
 * Who holds locks within one client: a process, or an open file description.
 *
 * @param flock whether they are flock locks, which never conflict with fcntl and OFD locks
 */
public record LockOwner(long id, boolean flock) {}
