package io.baton.server.data;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.EventClass;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamGroups.ConsumerGroup;
import io.baton.store.type.stream.StreamGroups.GroupConsumer;
import io.baton.store.type.stream.StreamGroups.PendingEntry;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes one command's changes to a consumer group, on behalf of one consumer. They depend on the clock, so each is
 * replicated as its outcome: an {@code XCLAIM}, {@code XACK} or {@code XGROUP}.
 */
final class GroupDelivery {
    /** The stream cannot be changed while it is visited, so ids are collected, this many at a time. */
    private static final int ENTRIES_PER_VISIT = 1024;

    private final Call call;
    private final Bytes key;
    private final StreamValue stream;
    private final StreamGroups groups;
    private final Bytes consumerName;
    private ConsumerGroup group;
    private @Nullable GroupConsumer consumer;

    GroupDelivery(Call call, Bytes key, StreamValue stream, ConsumerGroup group, Bytes consumerName) {
        this.call = call;
        this.key = key;
        this.stream = stream;
        this.groups = stream.groups();
        this.group = group;
        this.consumerName = consumerName;
        call.replicateNothing();
    }

    StreamValue stream() {
        return stream;
    }

    ConsumerGroup group() {
        return group;
    }

    /** The consumer, who is created if need be, and counts as seen from the first call on. */
    GroupConsumer consumer() {
        if (consumer == null && meetConsumer()) {
            call.replicateAs("XGROUP")
                    .with("CREATECONSUMER")
                    .with(key)
                    .with(group.name())
                    .with(consumerName);
        }
        return requireNonNull(consumer);
    }

    /** Later versions count a consumer as seen even if it gets nothing. */
    void meetEarlyIn74() {
        if (call.compatibility().is74() && !call.client().is(ClientFlag.REPLAYS)) {
            consumer();
        }
    }

    /** Replies with pending entries that are still in the stream, each with its idle time and count, and takes them over. */
    void deliverIdle(List<PendingEntry> idle) {
        for (PendingEntry pending : idle) {
            StreamCommands.write(call.reply(), requireNonNull(stream.find(pending.id())), 2);
            call.reply()
                    .integer(Math.max(0, call.nowMillis() - pending.deliveredMillis()))
                    .integer(pending.deliveries());
            claim(pending.id(), call.nowMillis(), pending.nextDelivery());
        }
    }

    long countNew(long limit) {
        return Math.min(limit, stream.size() - stream.countUpTo(group.lastDelivered()));
    }

    /** Writes so many entries that the group has not had yet, and moves the group past them. */
    void deliverNew(long count, boolean needsAcknowledgement, boolean withClaimDetails) {
        long first = stream.countUpTo(group.lastDelivered());
        if (count == 0 || !needsAcknowledgement) {
            consumer();
        }
        if (count == 0) {
            return;
        }
        StreamId last = group.lastDelivered();
        long entriesRead = group.entriesRead();
        for (long done = 0; done < count; done += ENTRIES_PER_VISIT) {
            List<StreamId> ids = new ArrayList<>();
            stream.visit(first + done, Math.min(count - done, ENTRIES_PER_VISIT), false, item -> {
                StreamCommands.write(call.reply(), item, withClaimDetails ? 2 : 0);
                if (withClaimDetails) {
                    call.reply().integer(0).integer(0);
                }
                ids.add(item.id());
            });
            for (StreamId id : ids) {
                boolean countable = entriesRead != StreamValue.UNKNOWN && !stream.hasGapsFrom(id);
                entriesRead = countable ? entriesRead + 1 : stream.addedUpTo(id);
                last = id;
                if (needsAcknowledgement) {
                    claim(id, call.nowMillis(), 1, id);
                }
            }
        }
        // XCLAIM has no word for the count of entries read.
        moveTo(last, entriesRead);
    }

    /** Replies with the consumer's pending entries after an id. One that has been deleted comes without fields. */
    void deliverAgain(StreamId after, long limit) {
        RespWriter.DeferredHeader header = call.reply().deferHeader();
        long count = 0;
        for (PendingEntry pending = groups.nextPending(group, consumer(), after.next());
                pending != null && count < limit;
                pending = groups.nextPending(group, consumer(), pending.id().next())) {
            StreamValue.StreamEntry item = stream.find(pending.id());
            if (item == null) {
                call.reply().array(2).bulk(pending.id().toString()).nilArray();
            } else {
                StreamCommands.write(call.reply(), item);
                claim(pending.id(), call.nowMillis(), pending.nextDelivery());
            }
            count++;
        }
        header.array(count);
    }

    /** Makes an entry of the stream pending with the consumer. */
    void claim(StreamId id, long deliveredMillis, long deliveries) {
        claim(id, deliveredMillis, deliveries, group.lastDelivered());
    }

    private void claim(StreamId id, long deliveredMillis, long deliveries, StreamId lastDelivered) {
        if (consumer == null) {
            // The XCLAIM creates it on replicas too.
            meetConsumer();
        }
        groups.assign(group, id, requireNonNull(consumer), deliveredMillis, deliveries);
        if (consumer.activeMillis() != call.nowMillis()) {
            consumer = groups.markActive(group, consumer, call.nowMillis());
        }
        replicateClaim(id, deliveredMillis, deliveries, lastDelivered);
    }

    /** Takes an entry from its consumer. To other servers that is a claim by one without a name, long ago. */
    void release(StreamId id, long deliveries) {
        if (stream.contains(id)) {
            groups.release(group, id, deliveries);
            replicateClaim(id, 0, deliveries, group.lastDelivered());
        } else {
            forget(id);
        }
    }

    private void replicateClaim(StreamId id, long deliveredMillis, long deliveries, StreamId lastDelivered) {
        call.replicateAs("XCLAIM")
                .with(key)
                .with(group.name())
                .with(consumerName)
                .with(0)
                .with(id.toString())
                .with("TIME")
                .with(deliveredMillis)
                .with("RETRYCOUNT")
                .with(deliveries)
                .with("FORCE")
                .with("JUSTID")
                .with("LASTID")
                .with(lastDelivered.toString());
    }

    /** Returns whether the consumer is new. */
    private boolean meetConsumer() {
        boolean isNew = groups.findConsumer(group, consumerName) == null;
        consumer = groups.markSeen(group, consumerName, call.nowMillis());
        if (isNew) {
            call.notify(EventClass.STREAM, "xgroup-createconsumer", key);
        }
        return isNew;
    }

    /** Stops waiting for an entry that is no longer in the stream. */
    void forget(StreamId id) {
        if (groups.acknowledge(group, id)) {
            call.replicateAs("XACK").with(key).with(group.name()).with(id.toString());
        }
    }

    void moveTo(StreamId lastDelivered, long entriesRead) {
        group = groups.moveTo(group, lastDelivered, entriesRead);
        call.replicateAs("XGROUP")
                .with("SETID")
                .with(key)
                .with(group.name())
                .with(lastDelivered.toString())
                .with("ENTRIESREAD")
                .with(entriesRead);
    }
}
