package io.baton.server.aof;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.Workers;
import io.baton.server.client.Clients;
import io.baton.server.command.CallContext;
import io.baton.server.command.ClientPause;
import io.baton.server.command.CommandStatistics;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Replayer;
import io.baton.server.config.Config;
import io.baton.server.persistence.DumpFeature;

/** The parts of a data server that the append-only file works with. */
public record AofContext(
        EventLoop loop,
        Disk disk,
        Workers workers,
        long processId,
        Config config,
        Clients clients,
        CallContext calls,
        ClientPause pause,
        CommandTable table,
        CommandStatistics statistics,
        Replayer replayer,
        DumpFeature dumps) {}
