/**
 * The content store of one client: a table of open files, each of which joins a working copy with
 * its commits, drafts and re-cutting.
 */
@NullMarked
package org.coaresfs.fragmentation.content.store;

import org.jspecify.annotations.NullMarked;
