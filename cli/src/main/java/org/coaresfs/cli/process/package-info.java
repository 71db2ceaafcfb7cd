/**
 * How the process meets its surroundings: signals, detaching, logs, errors and exit codes. Knows
 * nothing of volumes.
 */
@NullMarked
package org.coaresfs.cli.process;

import org.jspecify.annotations.NullMarked;
