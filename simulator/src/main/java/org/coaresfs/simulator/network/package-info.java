/** The simulated network, with random faults and scripted ones. Touches time and the protocol. */
@NullMarked
package org.coaresfs.simulator.network;

import org.jspecify.annotations.NullMarked;
