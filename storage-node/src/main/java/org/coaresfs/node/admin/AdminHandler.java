package org.coaresfs.node.admin;

/** Carries out commands: a node in this process, or a client of another's socket. */
public interface AdminHandler {
  /**
   * Returns when the work is done.
   *
   * @throws AdminException if it could not be done
   */
  AdminReply.Done execute(AdminRequest request, AdminListener listener);
}
