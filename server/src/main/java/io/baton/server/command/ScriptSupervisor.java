package io.baton.server.command;

/** Knows what scripts will do, and runs the calls that may take long enough to be suspended. */
public interface ScriptSupervisor {
    /** Sets the flags of a scripting command's call to those of the script that it names. */
    void classify(Call call);

    /**
     * Runs the execution of a {@link CommandFlag#SUSPENDABLE} call. If it returns before that is over, the client is
     * flagged as suspended, and {@link Dispatcher#conclude} is still to be called.
     */
    void carry(Call call, Runnable execution);
}
