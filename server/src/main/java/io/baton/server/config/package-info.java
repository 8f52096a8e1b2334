/**
 * Options, their values, and their forms in a file, on the command line and in CONFIG. Each concern declares its own
 * options. Text here has one char per byte. Uses {@code net} and {@code disk}.
 */
package io.baton.server.config;
