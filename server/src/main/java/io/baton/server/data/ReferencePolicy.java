package io.baton.server.data;

import io.baton.server.command.Call;
import io.baton.store.type.stream.StreamGroups;
import io.baton.store.type.stream.StreamId;
import io.baton.store.type.stream.StreamValue;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What deleting a stream's entry does about the groups that have it pending. */
enum ReferencePolicy {
    /** It stays pending. */
    KEEPREF,
    /** It stops being pending. */
    DELREF,
    /** It is deleted only if every group has acknowledged it. */
    ACKED;

    static final String SYNTAX = "[condition(KEEPREF|DELREF|ACKED)]";

    private static final List<ReferencePolicy> ALL = List.of(values());

    static @Nullable ReferencePolicy at(Call call, int index) {
        for (int i = 0; i < ALL.size(); i++) {
            if (call.is(index, ALL.get(i).name())) {
                return ALL.get(i);
            }
        }
        return null;
    }

    /** Deals with the groups, and returns whether the entry may go. */
    boolean release(Call call, StreamValue stream, StreamId id) {
        StreamGroups groups = stream.groups();
        for (long rank = 0; this == DELREF && rank < groups.count(); rank++) {
            acknowledge(call, groups, groups.at(rank), id);
        }
        return this != ACKED || !groups.isAwaited(id);
    }

    /** Returns whether the entry was pending. */
    static boolean acknowledge(Call call, StreamGroups groups, StreamGroups.ConsumerGroup group, StreamId id) {
        boolean wasPending = groups.acknowledge(group, id);
        if (wasPending) {
            call.replicateAs("XACK").with(call.argument(1)).with(group.name()).with(id.toString());
        }
        return wasPending;
    }
}
