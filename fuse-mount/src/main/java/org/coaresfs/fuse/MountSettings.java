package org.coaresfs.fuse;

import java.nio.file.Path;
import java.util.List;

/**
 * Where and how to mount.
 *
 * @param source what {@code mount} and {@code df} show as the device
 * @param root the inode of the directory to mount
 * @param kernelOptions words that the kernel knows, such as "ro" and "allow_other"
 */
public record MountSettings(Path point, String source, long root, List<String> kernelOptions) {}
