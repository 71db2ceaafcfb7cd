/** Ends history: by age, for lack of space, and on command. */
@NullMarked
package org.coaresfs.node.history;

import org.jspecify.annotations.NullMarked;
