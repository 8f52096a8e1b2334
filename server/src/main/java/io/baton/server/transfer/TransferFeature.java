package io.baton.server.transfer;

import io.baton.platform.Platform;
import io.baton.server.command.CallRunner;
import io.baton.server.command.ClientPause;
import io.baton.server.command.NodeRole;
import io.baton.server.config.Config;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import io.baton.server.ports.TlsSetup;

/** Moving keys between servers: {@code DUMP}, {@code RESTORE} and {@code MIGRATE}. */
public final class TransferFeature implements Feature {
    private final DumpCommands dumps;
    private final MigrateCommand migrate;

    public TransferFeature(
            Config config, Platform platform, CallRunner runner, NodeRole role, ClientPause pause, TlsSetup tls) {
        dumps = new DumpCommands(config);
        migrate = new MigrateCommand(platform, runner, role, pause, dumps, tls);
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(dumps.commands());
        node.addCommands(migrate.commands());
        node.addInfo(Info.Section.STATS, fields -> fields.add("migrate_cached_sockets", migrate.idleLinkCount()));
    }
}
