/**
 * The real network: checksummed frames over TCP, on Netty's epoll transport. Touches the rest of
 * this module.
 */
@NullMarked
package org.coaresfs.protocol.netty;

import org.jspecify.annotations.NullMarked;
