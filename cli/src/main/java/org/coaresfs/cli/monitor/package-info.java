/**
 * Metrics and health of the nodes and the mount of a process. Only this package knows Micrometer,
 * and loads it only if metrics are asked for.
 */
@NullMarked
package org.coaresfs.cli.monitor;

import org.jspecify.annotations.NullMarked;
