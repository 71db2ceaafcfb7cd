/**
 * The content of regular files, by inode number, as its users see it: interfaces, values and
 * settings. The packages below implement it. None of them knows names, and they block only in their
 * waiter.
 */
@NullMarked
package org.coaresfs.fragmentation.content;

import org.jspecify.annotations.NullMarked;
