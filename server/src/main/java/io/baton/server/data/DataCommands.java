package io.baton.server.data;

import io.baton.server.command.Command;
import io.baton.server.command.KeyWaiters;
import io.baton.server.config.Config;
import java.util.List;
import java.util.stream.Stream;

/** All the commands of this package. */
public final class DataCommands {
    private DataCommands() {}

    /** Those that are the same on every node. */
    public static List<Command> fixed() {
        return Stream.of(
                        DatabaseCommands.ALL,
                        KeyCommands.ALL,
                        ExpiryCommands.ALL,
                        ScanCommands.ALL,
                        SetStringCommands.ALL,
                        HyperLogLogCommands.ALL,
                        ListCommands.ALL,
                        HashCommands.ALL,
                        SetCommands.ALL,
                        SortedSetCommands.ALL,
                        SortedSetRangeCommands.ALL,
                        SortedSetAlgebraCommands.ALL,
                        GeoCommands.ALL,
                        GeoSearchCommands.ALL,
                        SortCommands.ALL,
                        StreamCommands.ALL,
                        PendingCommands.ALL)
                .flatMap(List::stream)
                .toList();
    }

    /** The others. */
    public static List<Command> ofNode(Config config, KeyWaiters waiters) {
        var maxLength = new MaxStringLength(config);
        return Stream.of(
                        ObjectCommands.all(),
                        new LcsCommand(maxLength).commands(),
                        new BitmapCommands(maxLength).commands(),
                        new BitFieldCommands(maxLength).commands(),
                        new ListPopCommands(waiters).commands(),
                        new SortedSetPopCommands(waiters).commands(),
                        new StreamReadCommands(waiters).commands(),
                        StreamGroupCommands.all(),
                        StreamInfoCommands.all(),
                        new StringCommands(maxLength).commands())
                .flatMap(List::stream)
                .toList();
    }
}
