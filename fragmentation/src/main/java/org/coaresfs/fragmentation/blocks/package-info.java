/**
 * Moves a client's data blocks and index pages: cutting, packing and uploading them, and fetching,
 * caching and reading ahead. It knows nothing of files or commits, and touches only write-once
 * registers.
 */
@NullMarked
package org.coaresfs.fragmentation.blocks;

import org.jspecify.annotations.NullMarked;
