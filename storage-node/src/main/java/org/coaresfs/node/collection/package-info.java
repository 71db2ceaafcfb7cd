/**
 * Gives back the space of blocks that no file names, and of files that are gone. It has no threads
 * or sockets of its own. Touches the replica and its block store, the file index and consensus.
 */
@NullMarked
package org.coaresfs.node.collection;

import org.jspecify.annotations.NullMarked;
