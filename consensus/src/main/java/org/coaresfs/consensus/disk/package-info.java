/**
 * A voter's files: what they hold, whether they are sound, and how they are put in order after a
 * crash or damage. Touches RocksDB and Ratis's formats, and no running server.
 */
@NullMarked
package org.coaresfs.consensus.disk;

import org.jspecify.annotations.NullMarked;
