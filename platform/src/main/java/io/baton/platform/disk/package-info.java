/**
 * Safe ways to write files, and the words for what goes wrong with them. Uses {@code platform}.
 */
package io.baton.platform.disk;
