package io.baton.sentinel.link;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import java.util.function.Consumer;

/**
 * Finds out whether a server would run a command, without running it. The command's last argument is a word where a
 * number belongs, and a server checks that only after the command's name and the user's rights.
 */
public enum CommandTrial {
    ROLE_CHANGE("SLAVEOF", "trial"),
    PAUSE("CLIENT", "PAUSE");

    private final String command;
    private final String firstArgument;

    CommandTrial(String command, String firstArgument) {
        this.command = command;
        this.firstArgument = firstArgument;
    }

    /** Calls back with the server's refusal, or with {@link NodeError#NONE}; not at all if the connection ends. */
    public void run(NodeLink link, Consumer<NodeError> done) {
        Consumer<CommandResult> onResult = result -> {
            if (!(result instanceof LinkFailure)) {
                NodeError error = NodeError.ofReply(result);
                done.accept(isAboutTheNumber(error.text()) ? NodeError.NONE : error);
            }
        };
        link.ask(onResult, command, firstArgument, "trial");
    }

    /** Servers give these errors no code of their own. */
    private static boolean isAboutTheNumber(String error) {
        return error.contains("Invalid master port") || error.contains("not an integer");
    }
}
