package io.baton.platform.sim;

/** Unwinds the stack of a task that was waiting when its process was killed. It is an error, so that no node catches it. */
final class ProcessKilled extends Error {
    ProcessKilled() {
        super("the process was killed", null, false, false);
    }

    /** Runs the task, which ends here if its process is killed while it waits. */
    static void unwindTo(Runnable task) {
        try {
            task.run();
        } catch (ProcessKilled killed) {
            // A dead process does nothing more.
        }
    }
}
