/**
 * Content that is cut and stored but never committed, and may stand in for a file's own. It touches
 * working copies, and no strict register.
 */
@NullMarked
package org.coaresfs.fragmentation.content.draft;

import org.jspecify.annotations.NullMarked;
