package org.coaresfs.fragmentation.fs;

/** The volume's size in bytes of files, after redundancy. */
public record Space(long totalBytes, long freeBytes) {}
