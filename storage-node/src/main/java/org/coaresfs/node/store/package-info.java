/**
 * A node's data directory: its identity, the journaled index and the block segments. It implements
 * the store interfaces of coares, and knows nothing of the network.
 */
@NullMarked
package org.coaresfs.node.store;

import org.jspecify.annotations.NullMarked;
