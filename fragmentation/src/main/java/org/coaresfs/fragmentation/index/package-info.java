/**
 * A file's stored form: the genesis block and the tree of write-once index pages below it. It
 * computes on values, and reaches stored pages only through {@link
 * org.coaresfs.fragmentation.index.Pages}.
 */
@NullMarked
package org.coaresfs.fragmentation.index;

import org.jspecify.annotations.NullMarked;
