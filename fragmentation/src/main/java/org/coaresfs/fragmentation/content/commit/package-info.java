/**
 * Makes a working copy's changes the file's next version, by a cvr-write of its genesis block. Of
 * the content packages, only this one touches strict registers.
 */
@NullMarked
package org.coaresfs.fragmentation.content.commit;

import org.jspecify.annotations.NullMarked;
