package org.coaresfs.cli.monitor;

import java.io.IOException;

/** A node or a mount that is being watched. One thread examines it. */
interface Subject {
  /** Brings its gauges up to date. It needs no quorum, and takes a few seconds at most. */
  Health examine() throws IOException;
}
