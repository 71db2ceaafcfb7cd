/**
 * Calling groups of nodes within a view, and trying again until patience ends. Touches only the
 * protocol.
 */
@NullMarked
package org.coaresfs.coares.quorum;

import org.jspecify.annotations.NullMarked;
