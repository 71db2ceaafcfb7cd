/** Reads snapshots and history as trees that never change. */
@NullMarked
package org.coaresfs.filesystem.past;

import org.jspecify.annotations.NullMarked;
