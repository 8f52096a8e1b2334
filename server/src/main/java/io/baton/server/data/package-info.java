/** The commands that read and write keys, a class for each family. Uses {@code command}, {@code type} and {@code store}. */
package io.baton.server.data;
