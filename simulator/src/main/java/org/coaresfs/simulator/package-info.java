/** Runs the scenarios for a range of seeds. Touches the scenarios and the simulated cluster. */
@NullMarked
package org.coaresfs.simulator;

import org.jspecify.annotations.NullMarked;
