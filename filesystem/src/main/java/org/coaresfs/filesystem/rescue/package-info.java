/**
 * Finds a place for writes that their file will not get: a conflict copy, or else a local file.
 * Touches the file system's public interface and the local disk.
 */
@NullMarked
package org.coaresfs.filesystem.rescue;

import org.jspecify.annotations.NullMarked;
