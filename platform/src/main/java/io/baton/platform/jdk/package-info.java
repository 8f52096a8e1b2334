/**
 * The real disk, threads and process, on the JDK alone.
 * Uses the interfaces of {@code platform}.
 */
package io.baton.platform.jdk;
