/**
 * Replacing a file in one step, and the words for what goes wrong with files.
 * Uses the {@code Disk} of {@code platform}.
 */
package io.baton.platform.disk;
