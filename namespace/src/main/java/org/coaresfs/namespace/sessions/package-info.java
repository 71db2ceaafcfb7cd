/**
 * Sessions and the locks that are held under them, as clients see them. Touches the namespace's
 * values and the codec.
 */
@NullMarked
package org.coaresfs.namespace.sessions;

import org.jspecify.annotations.NullMarked;
