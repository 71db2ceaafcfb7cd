/**
 * A throw-away cluster of real nodes in this process, and clients' links to it. Touches the storage
 * node, the network and the disk.
 */
@NullMarked
package org.coaresfs.bench.cluster;

import org.jspecify.annotations.NullMarked;
