package io.baton.sentinel.script;

import java.util.List;

/**
 * A script in the queue.
 *
 * @param millis how long it has run, or else how long until it may
 */
public record PendingScript(List<String> command, boolean isRunning, long processId, long millis, int runs) {}
