/**
 * The public Java API: read and update the files of a volume without a mount. Start at {@link
 * org.coaresfs.client.CoaresFs}. It is a thin layer over the file system and its updates.
 */
@NullMarked
package org.coaresfs.client;

import org.jspecify.annotations.NullMarked;
