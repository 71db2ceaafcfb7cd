/** Stores in memory that lose what was not synced. Touches time and the replica's interfaces. */
@NullMarked
package org.coaresfs.simulator.disk;

import org.jspecify.annotations.NullMarked;
