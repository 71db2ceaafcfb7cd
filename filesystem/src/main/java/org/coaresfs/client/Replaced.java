package org.coaresfs.client;

import java.util.Optional;

/**
 * What became of a file whose content was replaced.
 *
 * @param version the new content
 * @param copy the path of the former content, unless that was empty or the same
 */
public record Replaced(Version version, Optional<String> copy) {}
