/** Saving and loading the data, off the loop. Uses {@code rdb}, {@code disk}, {@code command} and what those use. */
package io.baton.server.persistence;
