/**
 * Block division, which cuts a stream where its Rabin fingerprint says so, and block matching,
 * which compares two lists of blocks. Pure computation, with no I/O and no threads.
 */
@NullMarked
package org.coaresfs.chunker;

import org.jspecify.annotations.NullMarked;
