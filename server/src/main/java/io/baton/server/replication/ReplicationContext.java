package io.baton.server.replication;

import io.baton.platform.Dialer;
import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.protocol.Bytes;
import io.baton.server.client.Clients;
import io.baton.server.command.CallStack;
import io.baton.server.command.ClientPause;
import io.baton.server.command.Effects;
import io.baton.server.command.NodeRole;
import io.baton.server.command.Permissions;
import io.baton.server.command.Replayer;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigRewriter;
import io.baton.server.node.Lifecycle;
import io.baton.store.keyspace.Keyspace;
import java.util.function.ToIntBiFunction;
import java.util.random.RandomGenerator;

/**
 * The parts of a data server that replication works with.
 *
 * @param publisher sends a message to a channel's subscribers on this server alone, and counts them
 */
public record ReplicationContext(
        Config config,
        ConfigRewriter configFile,
        EventLoop loop,
        Dialer dialer,
        Disk disk,
        RandomGenerator random,
        Keyspace keyspace,
        Clients clients,
        Effects effects,
        ClientPause pause,
        CallStack stack,
        Replayer replayer,
        NodeRole role,
        Permissions permissions,
        ReplicationStorage storage,
        Lifecycle lifecycle,
        ToIntBiFunction<Bytes, Bytes> publisher) {}
