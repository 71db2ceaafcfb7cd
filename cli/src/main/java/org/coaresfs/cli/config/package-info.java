/**
 * Config files, whose keys are the options of the command that reads them. May use values and
 * process.
 */
@NullMarked
package org.coaresfs.cli.config;

import org.jspecify.annotations.NullMarked;
