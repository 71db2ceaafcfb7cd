package org.coaresfs.namespace.names;

/**
 * Whether an extended attribute must be new or must exist. The order is part of the log's format.
 */
public enum XattrMode {
  EITHER,
  CREATE,
  REPLACE
}
