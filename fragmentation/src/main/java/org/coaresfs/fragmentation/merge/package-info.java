/**
 * Whole-file updates that are merged with what others saved since their base. It reaches bytes
 * through the content package and names through the fs package, and holds no lock across hosts.
 */
@NullMarked
package org.coaresfs.fragmentation.merge;

import org.jspecify.annotations.NullMarked;
