/**
 * The way of a request: declarations, the table, gates, the call, and its effects. Features declare their commands and
 * plug in here. Uses {@code client}, {@code store}, {@code type} and {@code config}.
 */
package io.baton.server.command;
