/**
 * A version of a file with the changes made to it here, which can be replayed on any other version.
 * It uploads blocks, and touches no strict register.
 */
@NullMarked
package org.coaresfs.fragmentation.content.workingcopy;

import org.jspecify.annotations.NullMarked;
