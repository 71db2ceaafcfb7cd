/**
 * Time, chance and waiting, behind interfaces so that a simulator can supply them. Touches nothing
 * else.
 */
@NullMarked
package org.coaresfs.protocol.time;

import org.jspecify.annotations.NullMarked;
