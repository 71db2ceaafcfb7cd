/**
 * Block division: cuts a stream of bytes where its Rabin fingerprint says so. Pure computation,
 * with no I/O and no threads.
 */
@NullMarked
package org.coaresfs.chunker;

import org.jspecify.annotations.NullMarked;
