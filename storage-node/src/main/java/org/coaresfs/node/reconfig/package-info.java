/**
 * Drives reconfigurations to their end: pacing, the check for lost files, the Raft voters, and
 * taking over from a dead driver. It may use coares, the file index and the Raft group.
 */
@NullMarked
package org.coaresfs.node.reconfig;

import org.jspecify.annotations.NullMarked;
