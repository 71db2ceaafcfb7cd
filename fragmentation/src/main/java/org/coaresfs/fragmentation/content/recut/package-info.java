/**
 * Cuts the fragmented parts of a file into proper blocks again, in the background. It touches the
 * block layer, and commits through the commit package.
 */
@NullMarked
package org.coaresfs.fragmentation.content.recut;

import org.jspecify.annotations.NullMarked;
