/**
 * Records what clients asked of a register and what they were told, and judges it. Uses no product
 * type, so that a mistake in the protocol cannot hide in its own checker.
 */
@NullMarked
package org.coaresfs.simulator.history;

import org.jspecify.annotations.NullMarked;
