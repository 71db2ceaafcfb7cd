/**
 * What all files of one client share: the write budget, the executors and the means of waiting. It
 * touches the block layer, and knows no single file.
 */
@NullMarked
package org.coaresfs.fragmentation.content.resources;

import org.jspecify.annotations.NullMarked;
