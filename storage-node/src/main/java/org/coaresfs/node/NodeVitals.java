package org.coaresfs.node;

import java.util.Optional;
import java.util.OptionalInt;
import org.coaresfs.node.admin.StatusReport;
import org.coaresfs.node.store.BlockTotals;

/**
 * How a node fares, and its volume as it sees it.
 *
 * @param freeBytes what blocks may still take of the disk
 * @param percentMoved of the blocks, if this node is driving a reconfiguration
 * @param warning what is wrong with this node itself, if it knows
 */
public record NodeVitals(
    long diskBytes,
    long freeBytes,
    BlockTotals blocks,
    OptionalInt percentMoved,
    Optional<StatusReport.Volume> volume,
    Optional<String> warning) {}
