package io.baton.server.data;

import io.baton.server.command.Command;
import io.baton.server.command.Help;
import io.baton.server.command.KeyWaiters;
import io.baton.server.config.Config;
import java.util.List;
import java.util.stream.Stream;

/** All the commands of this package. */
public final class DataCommands {
    private DataCommands() {}

    public static List<Command> all(Config config, KeyWaiters waiters, Help help) {
        var maxLength = new MaxStringLength(config);
        return Stream.of(
                        DatabaseCommands.ALL,
                        KeyCommands.ALL,
                        ExpiryCommands.ALL,
                        ScanCommands.ALL,
                        ObjectCommands.all(help),
                        SetStringCommands.ALL,
                        new LcsCommand(maxLength).commands(),
                        new BitmapCommands(maxLength).commands(),
                        new BitFieldCommands(maxLength).commands(),
                        HyperLogLogCommands.ALL,
                        ListCommands.ALL,
                        new ListPopCommands(waiters).commands(),
                        HashCommands.ALL,
                        SetCommands.ALL,
                        SortedSetCommands.ALL,
                        SortedSetRangeCommands.ALL,
                        SortedSetAlgebraCommands.ALL,
                        new SortedSetPopCommands(waiters).commands(),
                        GeoCommands.ALL,
                        GeoSearchCommands.ALL,
                        SortCommands.ALL,
                        StreamCommands.ALL,
                        new StreamReadCommands(waiters).commands(),
                        PendingCommands.ALL,
                        StreamGroupCommands.all(help),
                        StreamInfoCommands.all(help),
                        new StringCommands(maxLength).commands())
                .flatMap(List::stream)
                .toList();
    }
}
