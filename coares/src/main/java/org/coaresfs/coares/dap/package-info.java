/**
 * The client's side of the data access primitives. Touches quorums, placement and the erasure code.
 */
@NullMarked
package org.coaresfs.coares.dap;

import org.jspecify.annotations.NullMarked;
