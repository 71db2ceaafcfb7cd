/**
 * The replicated state machine: deterministic, over a store that is passed in. Touches the wire
 * format, and nothing of Ratis.
 */
@NullMarked
package org.coaresfs.namespace.state;

import org.jspecify.annotations.NullMarked;
