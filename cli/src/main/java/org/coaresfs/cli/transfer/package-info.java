/**
 * The commands get and put, on the public Java API. They touch the named local file, and the
 * remembered bases in the user's state directory.
 */
@NullMarked
package org.coaresfs.cli.transfer;

import org.jspecify.annotations.NullMarked;
