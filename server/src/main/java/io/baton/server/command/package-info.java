/**
 * A request's way from the command table through the gates to its handler, and its effects' way on to the sinks. It
 * knows no feature, and uses {@code client} and the store.
 */
package io.baton.server.command;
