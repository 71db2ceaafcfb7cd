/**
 * Simulated time: one event or one thread runs at a time, in an order that the seed alone decides.
 * Touches only the protocol's time interfaces.
 */
@NullMarked
package org.coaresfs.simulator.time;

import org.jspecify.annotations.NullMarked;
