/** Saving the data as a dump and loading it, off the loop. Uses the core and the store. */
package io.baton.server.persistence;
