package org.coaresfs.fuse.lowlevel;

import com.kenai.jffi.MemoryIO;

/** The kernel's header of a request. */
record Header(int opcode, long unique, Operations.Origin caller) {
  static Header at(long address) {
    MemoryIO memory = MemoryIO.getInstance();
    return new Header(
        memory.getInt(address + Layout.IN_OPCODE),
        memory.getLong(address + Layout.IN_UNIQUE),
        new Operations.Origin(
            memory.getInt(address + Layout.IN_UID),
            memory.getInt(address + Layout.IN_GID),
            memory.getInt(address + Layout.IN_PID)));
  }

  boolean neverBlocks() {
    return opcode == Layout.OPCODE_FORGET || opcode == Layout.OPCODE_BATCH_FORGET;
  }
}
