/**
 * Calls between processes, whether the network is real or simulated. Touches the messages and the
 * values.
 */
@NullMarked
package org.coaresfs.protocol.transport;

import org.jspecify.annotations.NullMarked;
