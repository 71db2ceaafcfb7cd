/**
 * Serves a file system to the kernel: POSIX's flags and error numbers, and keeping the kernel's
 * caches of names, attributes and pages true. It uses the libfuse binding and the client's file
 * system, and nothing below that.
 */
@NullMarked
package org.coaresfs.fuse;

import org.jspecify.annotations.NullMarked;
