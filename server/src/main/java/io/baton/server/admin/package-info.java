/** The commands about connections, the command table and the configuration. Uses the core and {@code acl}. */
package io.baton.server.admin;
