package org.coaresfs.node.admin;

/** Hears of a running command. */
public interface AdminListener {
  /** Hears nothing. */
  AdminListener SILENT =
      new AdminListener() {
        @Override
        public void progress(AdminReply.Progress progress) {}

        @Override
        public void notice(String text) {}
      };

  void progress(AdminReply.Progress progress);

  void notice(String text);
}
