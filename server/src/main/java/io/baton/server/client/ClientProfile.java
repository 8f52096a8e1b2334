package io.baton.server.client;

import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** What {@code CLIENT LIST} says of a client. Each feature keeps its own fields up to date. */
public final class ClientProfile {
    /** What stands for the last command before the first, and after an unknown one. */
    public static final String NO_COMMAND = "NULL";

    /** Redis shows this much of a batch's replies in {@code obl}, and all other output as blocks of this size. */
    private static final int REPLY_BLOCK_BYTES = 16 * 1024;

    public String name = "";
    public String libraryName = "";
    public String libraryVersion = "";
    /** One letter for each that it has announced. */
    public String capabilities = "";

    public String user = "default";
    public String lastCommand = NO_COMMAND;
    public int channels;
    public int patterns;
    public int shardChannels;
    public int queuedCommands;
    public long queuedBytes;
    public long redirectsTo = -1;
    public long lastActiveMillis;

    /** Output that waits somewhere other than with the client, as a replica's does in the backlog. */
    public LongSupplier otherOutputBytes = () -> 0;

    final long createdMillis;

    ClientProfile(long nowMillis) {
        createdMillis = nowMillis;
        lastActiveMillis = nowMillis;
    }

    long nameBytes() {
        return (long) name.length() + libraryName.length() + libraryVersion.length();
    }

    public long ageMillis(long nowMillis) {
        return nowMillis - createdMillis;
    }

    public static String flagsOf(Client client) {
        String flags = Arrays.stream(ClientFlag.values())
                .filter(client::is)
                .map(flag -> flag.letter)
                .collect(Collectors.joining("", "", Clients.isUnixSocket(client.remoteAddress()) ? "U" : ""));
        return flags.isEmpty() ? "N" : flags;
    }

    String describe(Client client, long nowMillis) {
        long output = client.outputBytes();
        long buffered = Math.min(client.output().size(), REPLY_BLOCK_BYTES);
        return "id=" + client.id() + " addr=" + client.remoteAddress() + " laddr=" + client.localAddress() + " fd="
                + client.descriptor()
                + " name=" + name + " age=" + (nowMillis - createdMillis) / 1000
                + " idle=" + (nowMillis - lastActiveMillis) / 1000 + " flags=" + flagsOf(client)
                + " db=" + client.database() + " sub=" + channels + " psub=" + patterns + " ssub=" + shardChannels
                + " multi=" + (client.is(ClientFlag.IN_MULTI) ? queuedCommands : -1)
                + " qbuf=" + client.queryBytes() + " qbuf-free="
                + Math.max(0, client.inputCapacity() - client.inputBytes())
                + " argv-mem=" + client.argumentBytes() + " multi-mem=" + queuedBytes + " rbs="
                + client.output().peakCapacity() + " rbp=" + client.output().peakSize() + " obl=" + buffered
                + " oll=" + (output - buffered + REPLY_BLOCK_BYTES - 1) / REPLY_BLOCK_BYTES
                + " omem=" + (output - buffered) + " tot-mem=" + client.memoryBytes() + " events="
                + (output > buffered ? "rw" : "r")
                + " cmd=" + lastCommand + " user=" + user + " redir=" + redirectsTo
                + " resp=" + (client.speaksResp3() ? 3 : 2) + " lib-name=" + libraryName + " lib-ver=" + libraryVersion;
    }
}
