package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.Effect;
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
        if (consumer == null) {
            boolean isNew = groups.findConsumer(group, consumerName) == null;
            consumer = groups.markSeen(group, consumerName, call.nowMillis());
            if (isNew) {
                call.notify(EventClass.STREAM, "xgroup-createconsumer", key);
                call.replicateAs("XGROUP")
                        .with("CREATECONSUMER")
                        .with(key)
                        .with(group.name())
                        .with(consumerName);
            }
        }
        return consumer;
    }

    /** Replies with entries that the group has not had yet, and moves the group past them. */
    void deliverNew(long limit, boolean needsAcknowledgement) {
        consumer();
        long first = stream.countUpTo(group.lastDelivered());
        long count = Math.min(limit, stream.size() - first);
        call.reply().array(count);
        StreamId last = group.lastDelivered();
        long entriesRead = group.entriesRead();
        for (long done = 0; done < count; done += DestinationKey.ELEMENTS_PER_EFFECT) {
            List<StreamId> ids = new ArrayList<>();
            stream.visit(first + done, Math.min(count - done, DestinationKey.ELEMENTS_PER_EFFECT), false, item -> {
                StreamCommands.write(call.reply(), item);
                ids.add(item.id());
            });
            for (StreamId id : ids) {
                boolean countable = entriesRead != StreamValue.UNKNOWN && !stream.hasGapsFrom(id);
                entriesRead = countable ? entriesRead + 1 : stream.addedUpTo(id);
                last = id;
            }
            if (needsAcknowledgement) {
                claim(ids, call.nowMillis(), 1);
            }
        }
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
                claim(List.of(pending.id()), call.nowMillis(), pending.deliveries() + 1);
            }
            count++;
        }
        header.array(count);
    }

    /** Makes entries of the stream pending with the consumer. */
    void claim(List<StreamId> ids, long deliveredMillis, long deliveries) {
        GroupConsumer owner = consumer();
        Effect effect = call.replicateAs("XCLAIM")
                .with(key)
                .with(group.name())
                .with(consumerName)
                .with(0);
        for (StreamId id : ids) {
            groups.assign(group, id, owner, deliveredMillis, deliveries);
            effect.with(id.toString());
        }
        effect.with("TIME")
                .with(deliveredMillis)
                .with("RETRYCOUNT")
                .with(deliveries)
                .with("FORCE")
                .with("JUSTID");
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
