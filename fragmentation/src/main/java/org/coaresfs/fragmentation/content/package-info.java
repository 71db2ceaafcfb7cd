/**
 * The content of regular files, by inode number: reads, buffered writes and commits. It knows
 * nothing of names. It blocks only in its waiter, and touches the index, the block layer and the
 * strict registers.
 */
@NullMarked
package org.coaresfs.fragmentation.content;

import org.jspecify.annotations.NullMarked;
