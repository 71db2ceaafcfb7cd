/** Taking snapshots of the volume, by command and on a schedule. */
@NullMarked
package org.coaresfs.node.snapshot;

import org.jspecify.annotations.NullMarked;
