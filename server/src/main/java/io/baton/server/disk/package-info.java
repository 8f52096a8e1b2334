/** Writing files so that a crash never leaves half of one. Everything here blocks. Uses only the JDK. */
package io.baton.server.disk;
