/**
 * Options, their values, and their forms in a file, on the command line and in {@code CONFIG}. Each feature declares
 * its own. Text here has one char per byte. Uses no other package of the server.
 */
package io.baton.server.config;
