package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.server.command.CommandException;

/** Reads arguments that name one of an enum's constants. */
final class EnumArguments {
    private EnumArguments() {}

    static <E extends Enum<E>> E choose(Call call, int index, E[] choices) {
        return choose(call, index, choices, "syntax error");
    }

    static <E extends Enum<E>> E choose(Call call, int index, E[] choices, String error) {
        for (E choice : choices) {
            if (call.is(index, choice.name())) {
                return choice;
            }
        }
        throw CommandException.error(error);
    }
}
