/** The Raft server that a node embeds. The only package that runs Ratis. */
@NullMarked
package org.coaresfs.consensus.ratis;

import org.jspecify.annotations.NullMarked;
