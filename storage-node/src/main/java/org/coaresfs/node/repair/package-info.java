/**
 * Brings a node up to date with its peers. Blocking code with no threads of its own; touches the
 * replica, its stores and the CoARES client.
 */
@NullMarked
package org.coaresfs.node.repair;

import org.jspecify.annotations.NullMarked;
