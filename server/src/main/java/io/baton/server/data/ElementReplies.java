package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.store.type.Values;
import io.baton.store.type.sortedset.SortedSetValue;
import io.baton.store.value.CollectionValue;
import io.baton.store.value.Sampling;
import java.util.function.BiFunction;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** Writes replies that list a collection's elements. */
final class ElementReplies {
    private ElementReplies() {}

    /** Writes the elements of these ranks, without a header. */
    static void write(Call call, CollectionValue collection, Span ranks) {
        RespWriter reply = call.reply();
        collection.seek(ranks.first());
        for (long i = 0; i < ranks.count(); i++, collection.next()) {
            collection.writeElement(reply);
        }
    }

    /** The header for so many calls of {@link #writeItem}. */
    static void beginItems(Call call, long count, boolean detailed) {
        call.reply().array(detailed && !call.reply().isResp3() ? 2 * count : count);
    }

    /** The element at the cursor, perhaps with its value or score: a pair in RESP3, and flat in RESP2. */
    static void writeItem(Call call, CollectionValue collection, boolean detailed) {
        if (detailed && call.reply().isResp3()) {
            call.reply().array(2);
        }
        collection.writeElement(call.reply());
        if (detailed && collection instanceof SortedSetValue sortedSet) {
            call.replyWith(sortedSet.score());
        } else if (detailed) {
            call.reply().bulkOrNil(collection.detail());
        }
    }

    /** Runs {@code SRANDMEMBER} or one of its kin, which differ in the word that asks for values or scores. */
    static void replyAtRandom(
            Call call, BiFunction<Values, Bytes, @Nullable CollectionValue> find, @Nullable String detailWord) {
        if (call.size() > 3 && detailWord == null) {
            throw CommandException.syntax();
        }
        long count = call.size() > 2 ? call.integer(2, -Long.MAX_VALUE, Long.MAX_VALUE) : 1;
        boolean detailed = detailWord != null && call.is(3, detailWord);
        if (call.size() > (detailed ? 4 : 3)) {
            throw CommandException.syntax();
        }
        if (detailed && Math.abs(count) > Long.MAX_VALUE / 2) {
            throw CommandException.error("value is out of range");
        }
        CollectionValue collection = find.apply(call.values(), call.argument(1));
        RandomGenerator random = call.keyspace().random();
        if (call.size() == 2) {
            call.reply().bulkOrNil(collection != null && collection.seekAny(random) ? collection.element() : null);
        } else if (collection == null) {
            call.reply().array(0);
        } else if (count >= 0) {
            beginItems(call, Math.min(count, collection.size()), detailed);
            Sampling.visitDistinct(collection, count, random, () -> writeItem(call, collection, detailed));
        } else {
            beginItems(call, -count, detailed);
            for (long i = count; i < 0 && !call.client().enforceOutputLimit(); i++) {
                collection.seekAny(random);
                writeItem(call, collection, detailed);
            }
        }
    }
}
