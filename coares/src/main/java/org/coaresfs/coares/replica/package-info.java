/**
 * The node's side of every DAP, over stores that are passed in. Touches the protocol, placement and
 * the erasure code.
 */
@NullMarked
package org.coaresfs.coares.replica;

import org.jspecify.annotations.NullMarked;
