/** The command that runs the paper's experiments. Touches the experiments and their reports. */
@NullMarked
package org.coaresfs.bench;

import org.jspecify.annotations.NullMarked;
