/**
 * Write-once blocks, whose key is the hash of their value. Touches quorums, placement and the DAPs'
 * coding.
 */
@NullMarked
package org.coaresfs.coares.block;

import org.jspecify.annotations.NullMarked;
