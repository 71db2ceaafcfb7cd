/**
 * Merges whole-file updates into whichever file has a name, and keeps conflict copies beside it. It
 * touches the file system and fragmentation's merge.
 */
@NullMarked
package org.coaresfs.filesystem.update;

import org.jspecify.annotations.NullMarked;
