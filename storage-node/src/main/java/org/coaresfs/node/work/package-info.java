/** Threads and pacing for a node's background work. It knows nothing of what the work is. */
@NullMarked
package org.coaresfs.node.work;

import org.jspecify.annotations.NullMarked;
