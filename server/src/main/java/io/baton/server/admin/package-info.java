/** The commands about connections, the command table and the configuration. Uses {@code command}, {@code acl} and {@code observe}. */
package io.baton.server.admin;
