package io.baton.platform.sim;

import io.baton.platform.Cancellable;

/** Runs at most one task, and none once cancelled. */
final class RunOnce implements Cancellable {
    private boolean spent;

    @Override
    public void cancel() {
        spent = true;
    }

    void run(Runnable task) {
        if (!spent) {
            spent = true;
            task.run();
        }
    }
}
