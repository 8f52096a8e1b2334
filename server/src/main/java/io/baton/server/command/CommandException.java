package io.baton.server.command;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import java.util.Locale;

/** Ends a command with an error reply. */
public final class CommandException extends RuntimeException {
    /** The reply begins with its code, such as {@code ERR}. */
    public CommandException(String reply) {
        super(reply, null, false, false);
    }

    /** An error with the code {@code ERR}. */
    public static CommandException error(String message) {
        return new CommandException("ERR " + message);
    }

    /** Throws an error with the code {@code ERR} if the condition holds. */
    public static void refuseIf(boolean condition, String message) {
        if (condition) {
            throw error(message);
        }
    }

    public static CommandException syntax() {
        return error("syntax error");
    }

    public static CommandException noSuchKey() {
        return error("no such key");
    }

    public static CommandException wrongArity(String command) {
        return error("wrong number of arguments for '" + command + "' command");
    }

    /** For a subcommand whose arity alone does not rule the request out. */
    public static CommandException badSubcommand(Call call) {
        return error("unknown subcommand or wrong number of arguments for '" + excerpt(call.argument(1)) + "'. Try "
                + call.argument(0).toString().toUpperCase(Locale.ROOT) + " HELP.");
    }

    /** As much of a user's word as an error repeats. */
    public static String excerpt(Bytes word) {
        return excerpt(word, 128);
    }

    public static String excerpt(Bytes word, int maxLength) {
        int length = 0;
        while (length < Math.min(word.length(), maxLength) && word.at(length) != 0) {
            length++;
        }
        return word.slice(0, length).toString();
    }

    public String reply() {
        return requireNonNull(getMessage());
    }

    public static CommandException containerIsFull() {
        return new CommandException("OOM command not allowed when the container's memory is nearly full.");
    }

    public static CommandException loading() {
        return new CommandException("LOADING Redis is loading the dataset in memory");
    }
}
