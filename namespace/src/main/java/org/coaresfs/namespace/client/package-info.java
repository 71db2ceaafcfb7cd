/**
 * The group's client, over the nodes' own port. Touches the wire format and a transport, and
 * nothing of Ratis.
 */
@NullMarked
package org.coaresfs.namespace.client;

import org.jspecify.annotations.NullMarked;
