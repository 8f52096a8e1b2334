package io.baton.server.data;

import static io.baton.server.command.CommandException.refuseIf;
import static io.baton.server.command.CommandFlag.DENYOOM;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.WRITE;
import static io.baton.server.command.KeyFlag.RW;
import static io.baton.server.command.KeyFlag.UPDATE;

import io.baton.protocol.Bytes;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.store.keyspace.Xxh3;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamReceipts;
import io.baton.store.type.stream.StreamValue;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Lets a producer send an entry again without adding it twice. What a stream remembers for that is replicated as notes
 * within {@code XACK}s, on which other servers do nothing.
 */
final class IdempotentAdds {
    private static final int MAX_SECONDS = 86_400;
    private static final int MAX_PER_PRODUCER = 10_000;

    static final Option<Long> SECONDS = Option.integer("stream-idmp-duration", 100, 1, MAX_SECONDS)
            .newer()
            .summary("For how many seconds a stream knows a message that XADD IDMP gave it.");
    static final Option<Long> PER_PRODUCER = Option.integer("stream-idmp-maxsize", 100, 1, MAX_PER_PRODUCER)
            .newer()
            .summary("How many messages of each producer a stream knows.");

    private final Config config;

    IdempotentAdds(Config config) {
        this.config = config;
    }

    List<Command> commands() {
        return List.of(
                Command.named("xcfgset")
                        .summary("Sets for how long a stream knows its producers' messages, and how many.")
                        .in(CommandFamily.STREAM, "8.6.0")
                        .syntax("key:key [IDMP-DURATION=duration:int] [IDMP-MAXSIZE=maxsize:int]")
                        .arity(-2)
                        .flags(WRITE, FAST)
                        .key(1, RW, UPDATE)
                        .runs(this::configure),
                Command.named("xidmprecord")
                        .summary("Notes which entry was made of a producer's message.")
                        .in(CommandFamily.STREAM, "8.6.0")
                        .syntax("key:key pid iid stream-id")
                        .arity(5)
                        .flags(WRITE, DENYOOM, FAST)
                        .key(1, RW, UPDATE)
                        .internal()
                        .runs(this::recordExisting));
    }

    /** The length of the option of {@code XADD} that names a producer, or 0 if there is none at this position. */
    static int wordsOfOption(Call call, int at) {
        int words = call.is(at, "idmp") ? 3 : call.is(at, "idmpauto") ? 2 : 0;
        if (words == 0 || at + words > call.size()) {
            return 0;
        }
        refuseIf(
                call.argument(at + 1).isEmpty(),
                "syntax error, " + (words == 3 ? "IDMP" : "IDMPAUTO") + " requires a non-empty producer ID");
        refuseIf(
                words == 3 && call.argument(at + 2).isEmpty(), "syntax error, IDMP requires a non-empty idempotent ID");
        return words;
    }

    /** The message's id as given, or else a hash of its fields that does not depend on their order. */
    static Bytes messageOf(Call call, int producerAt, int firstField) {
        if (call.is(producerAt - 1, "idmp")) {
            return call.argument(producerAt + 1);
        }
        ByteBuffer hash = ByteBuffer.allocate(2 * Long.BYTES);
        for (int seed = 0; hash.hasRemaining(); seed++) {
            long sum = 0;
            for (int i = firstField; i < call.size(); i += 2) {
                sum += Xxh3.of(call.argument(i + 1), Xxh3.of(call.argument(i), seed));
            }
            hash.putLong(sum);
        }
        return Bytes.wrap(hash.array());
    }

    @Nullable
    StreamId find(Call call, StreamValue stream, Bytes producer, Bytes message) {
        StreamId id = stream.receipts().find(producer, message);
        return id == null || id.millis() < oldestMillis(call, stream) ? null : id;
    }

    void record(Call call, StreamValue stream, StreamReceipts.Receipt receipt) {
        apply(call, stream, StreamReceipts.noteOf(receipt));
    }

    /** Takes in a note that a master has sent, or that the append-only file holds. Any other word does nothing. */
    void replay(Call call, StreamValue stream, Bytes word) {
        if (call.client().is(ClientFlag.REPLAYS) && StreamReceipts.isNote(word)) {
            apply(call, stream, word);
        }
    }

    private void apply(Call call, StreamValue stream, Bytes note) {
        try {
            stream.receipts().apply(note, limitsOf(stream).perProducer(), oldestMillis(call, stream));
        } catch (IOException damaged) {
            throw CommandException.error("a note on the stream is damaged: " + damaged.getMessage());
        }
        call.replicateAs("XACK").with(call.argument(1)).with(note).with(StreamId.MIN.toString());
    }

    private long oldestMillis(Call call, StreamValue stream) {
        return call.nowMillis() - TimeUnit.SECONDS.toMillis(limitsOf(stream).seconds());
    }

    private StreamReceipts.Limits limitsOf(StreamValue stream) {
        StreamReceipts.Limits own = stream.receipts().limits();
        return own.equals(StreamReceipts.Limits.UNSET)
                ? new StreamReceipts.Limits(config.get(SECONDS), config.get(PER_PRODUCER))
                : own;
    }

    private void configure(Call call) {
        StreamValue stream = requireStream(call);
        refuseIf(call.size() == 2, "At least one parameter must be specified");
        StreamReceipts.Limits before = limitsOf(stream);
        long seconds = 0;
        long perProducer = 0;
        for (int at = 2; at < call.size(); at += 2) {
            if (call.is(at, "idmp-duration") && at + 1 < call.size()) {
                seconds = readOnce(call, at, seconds, MAX_SECONDS, "seconds");
            } else if (call.is(at, "idmp-maxsize") && at + 1 < call.size()) {
                perProducer = readOnce(call, at, perProducer, MAX_PER_PRODUCER, "entries");
            } else {
                throw CommandException.syntax();
            }
        }
        var after = new StreamReceipts.Limits(
                seconds == 0 ? before.seconds() : seconds, perProducer == 0 ? before.perProducer() : perProducer);
        if (!after.equals(before)) {
            apply(call, stream, StreamReceipts.noteOf(after));
        }
        call.reply().ok();
    }

    private static long readOnce(Call call, int at, long soFar, long max, String unit) {
        String name = call.text(at).toUpperCase(Locale.ROOT);
        refuseIf(soFar != 0, name + " specified multiple times");
        long value = call.integer(at + 1);
        refuseIf(value < 1 || value > max, name + " must be between 1 and " + max + " " + unit);
        return value;
    }

    private void recordExisting(Call call) {
        StreamId id = StreamIds.exact(call, 4);
        StreamValue stream = requireStream(call);
        refuseIf(call.argument(2).isEmpty(), "producer ID must be non-empty");
        refuseIf(call.argument(3).isEmpty(), "idempotent ID must be non-empty");
        refuseIf(!stream.contains(id), "No such message in stream");
        StreamId known = find(call, stream, call.argument(2), call.argument(3));
        refuseIf(known != null && !known.equals(id), "IID already exists for this producer with a different stream ID");
        if (known == null) {
            record(call, stream, new StreamReceipts.Receipt(call.argument(2), call.argument(3), id));
        }
        call.reply().ok();
    }

    private static StreamValue requireStream(Call call) {
        StreamValue stream = call.values().findStream(call.argument(1));
        if (stream == null) {
            throw CommandException.noSuchKey();
        }
        return stream;
    }
}
