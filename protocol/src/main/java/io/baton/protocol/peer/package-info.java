/**
 * What nodes tell each other: hellos, the reports in {@code INFO}, positions, and the rule for votes. Each format has
 * one reader and one writer here. Uses {@code protocol} only.
 */
package io.baton.protocol.peer;
