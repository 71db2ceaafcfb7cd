/**
 * A client's session, and the locks held under it. Touches the consensus client, the block holds,
 * and /proc to tell who holds a lock.
 */
@NullMarked
package org.coaresfs.filesystem.session;

import org.jspecify.annotations.NullMarked;
