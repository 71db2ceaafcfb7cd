/**
 * Carries a whole version of a file from its base onto what others have saved since. It reaches
 * bytes through the content package, knows no names, and holds no lock across hosts.
 */
@NullMarked
package org.coaresfs.fragmentation.merge;

import org.jspecify.annotations.NullMarked;
