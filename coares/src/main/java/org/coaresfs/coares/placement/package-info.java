/** Which members hold a key. Touches only the protocol's values. */
@NullMarked
package org.coaresfs.coares.placement;

import org.jspecify.annotations.NullMarked;
