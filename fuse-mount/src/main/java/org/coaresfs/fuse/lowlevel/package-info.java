/**
 * The binding to libfuse 3's inode API: native calls, struct layouts, worker threads and
 * interrupts. It knows nothing of the file system behind it, and is the only package that touches
 * native memory.
 */
@NullMarked
package org.coaresfs.fuse.lowlevel;

import org.jspecify.annotations.NullMarked;
