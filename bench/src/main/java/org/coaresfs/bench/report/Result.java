package org.coaresfs.bench.report;

import org.coaresfs.bench.experiment.Measurement;
import org.coaresfs.bench.experiment.Scenario;

/** A point of a scenario, and what was measured there. */
public record Result(Scenario.Point point, Measurement measurement) {}
