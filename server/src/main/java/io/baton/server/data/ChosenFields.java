package io.baton.server.data;

import io.baton.protocol.Bytes;
import io.baton.server.command.Call;
import io.baton.server.command.Effect;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/** Those of a command's arguments that name the fields on which it has had an effect. */
final class ChosenFields {
    private final Call call;
    private final BitSet indices = new BitSet();

    ChosenFields(Call call) {
        this.call = call;
    }

    /** The arguments from {@code first} up to {@code end}, in steps. */
    static List<Bytes> at(Call call, int first, int end, int step) {
        return IntStream.iterate(first, index -> index < end, index -> index + step)
                .mapToObj(call::argument)
                .toList();
    }

    void add(int index) {
        indices.set(index);
    }

    int count() {
        return indices.cardinality();
    }

    void announce(String event) {
        if (!indices.isEmpty()) {
            call.notifyOfFields(
                    event, () -> indices.stream().mapToObj(call::argument).toList());
        }
    }

    void reportDeleted() {
        if (!indices.isEmpty()) {
            appendTo(begin("HDEL"));
            announce("hdel");
        }
    }

    void reportExpiring(long atMillis) {
        if (!indices.isEmpty()) {
            appendTo(begin("HPEXPIREAT").with(atMillis).with("FIELDS").with(count()));
            announce("hexpire");
        }
    }

    void reportPersistent() {
        if (!indices.isEmpty()) {
            appendTo(begin("HPERSIST").with("FIELDS").with(count()));
            announce("hpersist");
        }
    }

    private Effect begin(String command) {
        return call.replicateAs(command).with(call.argument(1));
    }

    private void appendTo(Effect effect) {
        indices.stream().forEach(index -> effect.with(call.argument(index)));
    }
}
