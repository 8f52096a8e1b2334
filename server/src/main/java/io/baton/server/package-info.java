/** The program, and the wiring of each mode's parts. Nothing else uses this package. */
package io.baton.server;
