/**
 * Changing the members and the scheme, for all keys at once. Touches registers, blocks and quorums.
 */
@NullMarked
package org.coaresfs.coares.reconfig;

import org.jspecify.annotations.NullMarked;
