/** Shows snapshots and history on a mount, as read-only directories that are never listed. */
@NullMarked
package org.coaresfs.filesystem.frozen;

import org.jspecify.annotations.NullMarked;
