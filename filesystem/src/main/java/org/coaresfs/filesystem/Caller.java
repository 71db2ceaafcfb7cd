package org.coaresfs.filesystem;

/**
 * Who makes a call. New inodes belong to the user and the group.
 *
 * @param threadId the caller's thread on this host, or 0 if that is not known
 */
public record Caller(int uid, int gid, int threadId) {}
