package io.baton.server.data;

import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.KeyFlag.ACCESS;
import static io.baton.server.command.KeyFlag.RO;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.KeySpec;
import io.baton.store.keyspace.Entry;
import io.baton.store.type.string.CommonSubsequence;
import io.baton.store.type.string.CommonSubsequence.CommonRun;
import io.baton.store.type.string.StringType;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** {@code LCS}: finds the longest common subsequence of two strings. */
final class LcsCommand {
    private final MaxStringLength maxLength;

    LcsCommand(MaxStringLength maxLength) {
        this.maxLength = maxLength;
    }

    List<Command> commands() {
        return List.of(Command.named("lcs")
                .summary("Finds the longest common subsequence of two strings.")
                .in(CommandFamily.STRING, "7.0.0")
                .syntax("key1:key key2:key [LEN] [IDX] [MINMATCHLEN=len:int] [WITHMATCHLEN]")
                .arity(-3)
                .flags(READONLY)
                .keys(KeySpec.at(1, RO, ACCESS).range(1, 1, 0))
                .runs(this::run));
    }

    private void run(Call call) {
        Entry firstEntry = call.database().find(call.argument(1));
        Entry secondEntry = call.database().find(call.argument(2));
        Bytes first = string(firstEntry);
        Bytes second = string(secondEntry);
        boolean wantsLength = false;
        boolean wantsIndexes = false;
        boolean withLengths = false;
        long minLength = 0;
        for (int i = 3; i < call.size(); i++) {
            if (call.is(i, "len")) {
                wantsLength = true;
            } else if (call.is(i, "idx")) {
                wantsIndexes = true;
            } else if (call.is(i, "withmatchlen")) {
                withLengths = true;
            } else if (call.is(i, "minmatchlen") && i + 1 < call.size()) {
                minLength = call.integer(++i);
            } else {
                throw CommandException.syntax();
            }
        }
        if (wantsLength && wantsIndexes) {
            throw CommandException.error("If you want both the length and indexes, please just use IDX.");
        }
        // Redis's limit on its table also bounds the time.
        if ((first.length() + 1L) * (second.length() + 1L) > maxLength.bytes(call) / Integer.BYTES) {
            throw CommandException.error("Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
        }
        List<CommonRun> runs = CommonSubsequence.of(first, second);
        int length = runs.stream().mapToInt(CommonRun::length).sum();
        if (wantsIndexes) {
            writeRuns(call.reply().map(2).bulk("matches"), runs, minLength, withLengths);
            call.reply().bulk("len").integer(length);
        } else if (wantsLength) {
            call.reply().integer(length);
        } else {
            call.reply().bulk(join(first, runs, length));
        }
    }

    private static Bytes string(@Nullable Entry entry) {
        if (entry != null && !(entry.type() instanceof StringType)) {
            throw CommandException.error("The specified keys must contain string values");
        }
        return entry == null ? Bytes.EMPTY : entry.string().bytes();
    }

    private static void writeRuns(RespWriter reply, List<CommonRun> runs, long minLength, boolean withLengths) {
        List<CommonRun> shown =
                runs.stream().filter(run -> run.length() >= minLength).toList();
        reply.array(shown.size());
        for (CommonRun run : shown) {
            reply.array(withLengths ? 3 : 2);
            reply.array(2).integer(run.inFirst()).integer(run.inFirst() + run.length() - 1L);
            reply.array(2).integer(run.inSecond()).integer(run.inSecond() + run.length() - 1L);
            if (withLengths) {
                reply.integer(run.length());
            }
        }
    }

    private static Bytes join(Bytes first, List<CommonRun> runs, int length) {
        byte[] joined = new byte[length];
        int at = length;
        for (CommonRun run : runs) {
            at -= run.length();
            System.arraycopy(first.array(), first.offset() + run.inFirst(), joined, at, run.length());
        }
        return Bytes.wrap(joined);
    }
}
