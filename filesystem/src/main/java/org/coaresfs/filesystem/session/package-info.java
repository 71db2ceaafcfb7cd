/**
 * A client's session, and the locks held under it. Asynchronous; touches the consensus client and
 * the block holds.
 */
@NullMarked
package org.coaresfs.filesystem.session;

import org.jspecify.annotations.NullMarked;
