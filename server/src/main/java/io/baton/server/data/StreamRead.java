package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.Timeouts;

/**
 * The arguments of {@code XREAD} or {@code XREADGROUP}, apart from the ids. It holds positions rather than bytes, so it
 * stays good while its client is blocked.
 *
 * @param count the most entries from each stream, or 0 for all
 * @param timeoutMillis negative if the command is not to block
 * @param groupIndex where the group's name is, followed by the consumer's; 0 for none
 * @param minIdleMillis how long a pending entry must have waited to be claimed; negative if none is to be
 */
record StreamRead(
        Span keys, long count, long timeoutMillis, int groupIndex, boolean needsAcknowledgement, long minIdleMillis) {
    static StreamRead parse(Call call, boolean inGroup) {
        long count = 0;
        long timeoutMillis = -1;
        int groupIndex = 0;
        long minIdleMillis = -1;
        boolean needsAcknowledgement = true;
        for (int i = 1; i < call.size(); i++) {
            int following = call.size() - i - 1;
            if (call.is(i, "block") && following > 0) {
                if (call.client().is(ClientFlag.IN_SCRIPT)
                        && !call.compatibility().is74()) {
                    throw CommandException.error(
                            call.text(0) + " command is not allowed with BLOCK option from scripts");
                }
                timeoutMillis = Timeouts.inMillis(call, ++i);
            } else if (call.is(i, "count") && following > 0) {
                count = Math.max(0, call.integer(++i));
            } else if (call.is(i, "group") && following > 1) {
                requireGroupRead(inGroup, "GROUP");
                groupIndex = i + 1;
                i += 2;
            } else if (call.is(i, "claim") && following > 0) {
                requireGroupRead(inGroup, "CLAIM");
                minIdleMillis = call.integer(++i, "min-idle-time is not an integer or out of range");
                CommandException.refuseIf(minIdleMillis < 0, "min-idle-time must be a positive integer");
            } else if (call.is(i, "noack")) {
                requireGroupRead(inGroup, "NOACK");
                needsAcknowledgement = false;
            } else if (call.is(i, "streams") && following > 0) {
                if (following % 2 != 0) {
                    throw CommandException.error(unbalanced(call, inGroup));
                }
                if (inGroup && groupIndex == 0) {
                    throw CommandException.error("Missing GROUP option for XREADGROUP");
                }
                return new StreamRead(
                        new Span(i + 1L, following / 2),
                        count,
                        timeoutMillis,
                        groupIndex,
                        needsAcknowledgement,
                        minIdleMillis);
            } else {
                break;
            }
        }
        throw CommandException.syntax();
    }

    boolean claims() {
        return minIdleMillis >= 0;
    }

    boolean inGroup() {
        return groupIndex > 0;
    }

    Bytes key(Call call, int stream) {
        return call.argument((int) keys.first() + stream);
    }

    int idIndex(int stream) {
        return (int) keys.last() + 1 + stream;
    }

    private static String unbalanced(Call call, boolean inGroup) {
        boolean isNamed = call.compatibility().is74();
        return "Unbalanced " + (isNamed ? "'" + call.command().name() + "'" : "XREAD")
                + " list of streams: for each stream key an ID or '" + (isNamed && inGroup ? ">" : "$")
                + "' must be specified.";
    }

    private static void requireGroupRead(boolean inGroup, String option) {
        if (!inGroup) {
            throw CommandException.error(
                    "The " + option + " option is only supported by XREADGROUP. You called XREAD instead.");
        }
    }
}
