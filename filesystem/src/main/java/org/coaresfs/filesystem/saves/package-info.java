/**
 * The mount option merge_saves: a layer over a file system that recognises saves, in place and by
 * rename, and merges each with what others saved since its writer read that name. It reads /proc to
 * tell writers apart.
 */
@NullMarked
package org.coaresfs.filesystem.saves;

import org.jspecify.annotations.NullMarked;
