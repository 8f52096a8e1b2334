package io.baton.server.client;

import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.stream.Collectors;

/** What {@code CLIENT LIST} says of a client. Each feature keeps its own fields up to date. */
public final class ClientProfile {
    public String name = "";
    public String libraryName = "";
    public String libraryVersion = "";
    public String user = "default";
    public String lastCommand = "NULL";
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

    String describe(Client client, long nowMillis) {
        String flags = Arrays.stream(ClientFlag.values())
                .filter(client::is)
                .map(flag -> flag.letter)
                .collect(Collectors.joining("", "", Clients.isUnixSocket(client.remoteAddress()) ? "U" : ""));
        long output = client.outputBytes();
        return "id=" + client.id() + " addr=" + client.remoteAddress() + " laddr=" + client.localAddress() + " fd=-1"
                + " name=" + name + " age=" + (nowMillis - createdMillis) / 1000
                + " idle=" + (nowMillis - lastActiveMillis) / 1000 + " flags=" + (flags.isEmpty() ? "N" : flags)
                + " db=" + client.database() + " sub=" + channels + " psub=" + patterns + " ssub=" + shardChannels
                + " multi=" + (client.is(ClientFlag.IN_MULTI) ? queuedCommands : -1)
                + " qbuf=" + client.inputBytes() + " qbuf-free="
                + Math.max(0, client.inputCapacity() - client.inputBytes())
                + " argv-mem=0 multi-mem=" + queuedBytes + " rbs=0 rbp=0 obl=0 oll=" + (output + 16383) / 16384
                + " omem=" + output + " tot-mem=" + client.memoryBytes() + " events=" + (output > 0 ? "rw" : "r")
                + " cmd=" + lastCommand + " user=" + user + " redir=" + redirectsTo
                + " resp=" + (client.speaksResp3() ? 3 : 2) + " lib-name=" + libraryName + " lib-ver=" + libraryVersion;
    }
}
