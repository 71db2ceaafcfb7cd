/**
 * Random runs: workloads under random faults, and what must hold afterwards. Touches the simulated
 * cluster, the checker and the product's clients.
 */
@NullMarked
package org.coaresfs.simulator.scenario;

import org.jspecify.annotations.NullMarked;
