/**
 * Finds damaged fragments on this node, and mends them from the other nodes. It may use the stores
 * and the coares client.
 */
@NullMarked
package org.coaresfs.node.scrub;

import org.jspecify.annotations.NullMarked;
