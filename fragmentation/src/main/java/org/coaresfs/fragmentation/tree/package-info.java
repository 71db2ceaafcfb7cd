/**
 * The stored form of a snapshot: sorted trees of rows, whose pages are shared between snapshots.
 */
@NullMarked
package org.coaresfs.fragmentation.tree;

import org.jspecify.annotations.NullMarked;
