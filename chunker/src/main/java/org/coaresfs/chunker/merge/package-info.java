/**
 * Three-way merge: by blocks, and by lines where two writers touched the same block of a text. It
 * reaches bytes only through {@link org.coaresfs.chunker.merge.Content}, and never changes them.
 */
@NullMarked
package org.coaresfs.chunker.merge;

import org.jspecify.annotations.NullMarked;
