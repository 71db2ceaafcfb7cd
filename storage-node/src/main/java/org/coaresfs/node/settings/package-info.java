/** The volume's level and settings. */
@NullMarked
package org.coaresfs.node.settings;

import org.jspecify.annotations.NullMarked;
