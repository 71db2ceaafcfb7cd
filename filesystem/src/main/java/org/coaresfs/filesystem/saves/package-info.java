/**
 * The mount option merge_saves: a layer over a file system that recognises saves, in place and by
 * rename, and merges each with what others saved since this mount last read or saved that name.
 */
@NullMarked
package org.coaresfs.filesystem.saves;

import org.jspecify.annotations.NullMarked;
