/**
 * A volume of real replicas and real clients on the simulated network and disks, with the real
 * namespace behind one ordered log in place of Ratis. Touches time, the network, the disks and the
 * product.
 */
@NullMarked
package org.coaresfs.simulator.cluster;

import org.jspecify.annotations.NullMarked;
