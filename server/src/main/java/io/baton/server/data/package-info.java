/** The commands that read and write keys, a class for each family. Uses {@code command} and the {@code store} module. */
package io.baton.server.data;
