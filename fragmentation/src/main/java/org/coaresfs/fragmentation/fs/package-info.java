/** A client's settings. The public Java API takes them, so this package keeps its name. */
@NullMarked
package org.coaresfs.fragmentation.fs;

import org.jspecify.annotations.NullMarked;
