/**
 * The Raft server that a node embeds. The only package that touches Ratis, and the state's RocksDB.
 */
@NullMarked
package org.coaresfs.consensus.ratis;

import org.jspecify.annotations.NullMarked;
