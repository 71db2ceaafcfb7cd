package org.coaresfs.chunker.merge;

/** What a later version has made of some changes. The worst of them counts. */
public enum Survival {
  /** It has them all. */
  KEPT,
  /** In place of one it has something else that is new. */
  REWRITTEN,
  /** In place of one it has what was there before. */
  UNDONE
}
