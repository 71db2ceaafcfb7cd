/**
 * Coverable registers: the paper's Algorithm 1, and the strict form that is a compare-and-set.
 * Touches the DAPs, quorums and block holds.
 */
@NullMarked
package org.coaresfs.coares.register;

import org.jspecify.annotations.NullMarked;
