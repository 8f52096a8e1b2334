package io.baton.server.data;

import io.baton.platform.Clock;
import io.baton.server.command.CallRunner;
import io.baton.server.command.Command;
import io.baton.server.command.Permissions;
import io.baton.server.config.Config;
import io.baton.server.config.Option;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.store.keyspace.Keyspace;
import java.util.List;
import java.util.stream.Stream;

/** The commands on keys and their values, those that block included. */
public final class DataFeature implements Feature {
    public static final List<Option<?>> OPTIONS = Stream.concat(
                    Stream.of(DatabaseCommands.DATABASES, IdempotentAdds.SECONDS, IdempotentAdds.PER_PRODUCER),
                    EncodingOptions.ALL.stream())
            .toList();

    /** Those that are the same on every node. They load with the options, while the event loop is still starting. */
    private static final List<Command> FIXED = Stream.of(
                    DatabaseCommands.ALL,
                    KeyCommands.ALL,
                    ExpiryCommands.ALL,
                    ScanCommands.ALL,
                    SetStringCommands.ALL,
                    HyperLogLogCommands.ALL,
                    ListCommands.ALL,
                    HashCommands.ALL,
                    FieldExpiryCommands.ALL,
                    FieldAccessCommands.ALL,
                    ConditionalStringCommands.ALL,
                    BoundedIncrement.ALL,
                    StreamDeletionCommands.ALL,
                    SetCommands.ALL,
                    SortedSetCommands.ALL,
                    SortedSetRangeCommands.ALL,
                    SortedSetAlgebraCommands.ALL,
                    GeoCommands.ALL,
                    GeoSearchCommands.ALL,
                    StreamCommands.ALL,
                    PendingCommands.ALL,
                    ObjectCommands.all(),
                    StreamGroupCommands.all(),
                    StreamInfoCommands.all())
            .flatMap(List::stream)
            .toList();

    private final MaxStringLength maxLength;
    private final KeyWaiters waiters;
    private final IdempotentAdds idempotence;
    private final Permissions permissions;

    public DataFeature(Config config, Keyspace keyspace, CallRunner runner, Permissions permissions, Clock clock) {
        idempotence = new IdempotentAdds(config);
        maxLength = new MaxStringLength(config);
        waiters = new KeyWaiters(keyspace, runner, clock, permissions);
        this.permissions = permissions;
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(FIXED);
        node.addCommands(new StringCommands(maxLength).commands());
        node.addCommands(new LcsCommand(maxLength).commands());
        node.addCommands(new BitmapCommands(maxLength).commands());
        node.addCommands(new BitFieldCommands(maxLength).commands());
        node.addCommands(new SortCommands(permissions).commands());
        node.addCommands(new ListPopCommands(waiters).commands());
        node.addCommands(new SortedSetPopCommands(waiters).commands());
        node.addCommands(new StreamReadCommands(waiters).commands());
        node.addCommands(new StreamAddCommand(idempotence).commands());
        node.addCommands(new AcknowledgementCommands(idempotence).commands());
        node.addCommands(idempotence.commands());
        node.addInfo(Info.Section.CLIENTS, waiters::addInfo);
        node.afterEachRequest(waiters::serve);
    }
}
