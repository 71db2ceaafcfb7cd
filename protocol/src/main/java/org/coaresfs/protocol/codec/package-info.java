/**
 * Byte strings and the bounded binary codec under every wire and stored format. Touches nothing
 * else.
 */
@NullMarked
package org.coaresfs.protocol.codec;

import org.jspecify.annotations.NullMarked;
