/**
 * The volume as a file system of inodes: it joins the namespace, the session and its locks, and the
 * files' content. It knows nothing of FUSE, and checks no permissions.
 */
@NullMarked
package org.coaresfs.filesystem;

import org.jspecify.annotations.NullMarked;
