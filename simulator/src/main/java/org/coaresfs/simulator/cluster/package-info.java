/**
 * A volume of real replicas and real clients on the simulated network and disks, with a model in
 * place of the Ratis group. Touches time, the network, the disks and the product.
 */
@NullMarked
package org.coaresfs.simulator.cluster;

import org.jspecify.annotations.NullMarked;
