package org.coaresfs.namespace.names;

/** What a rename does about a name that is taken. The order is part of the log's format. */
public enum RenameMode {
  REPLACE,
  NO_REPLACE,
  EXCHANGE
}
