/**
 * System calls for the commands that work through a mount. The JDK has none for names that are not
 * text, special files or {@code copy_file_range}. It knows nothing of CoaresFS.
 */
@NullMarked
package org.coaresfs.fuse.posix;

import org.jspecify.annotations.NullMarked;
