/** The process around a node: signals, the pid file, running as a daemon, and the init system. Uses the core. */
package io.baton.server.process;
