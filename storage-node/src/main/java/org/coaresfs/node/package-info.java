/** A storage node, put together from the packages below this one. Only the command line uses it. */
@NullMarked
package org.coaresfs.node;

import org.jspecify.annotations.NullMarked;
