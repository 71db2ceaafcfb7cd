/**
 * The public Java API: read and update the files of a volume without a mount. Start at {@link
 * org.coaresfs.client.CoaresFs}. It is a thin layer over the fs and merge packages.
 */
@NullMarked
package org.coaresfs.client;

import org.jspecify.annotations.NullMarked;
