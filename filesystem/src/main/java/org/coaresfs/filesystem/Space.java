package org.coaresfs.filesystem;

/** The volume's size in bytes of files, after redundancy. */
public record Space(long totalBytes, long freeBytes) {}
