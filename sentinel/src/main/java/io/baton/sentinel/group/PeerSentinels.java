package io.baton.sentinel.group;

import io.baton.protocol.Address;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other sentinels of a group, and counts over them. */
public final class PeerSentinels {
    // Replaced, not changed, so that an event raised during a walk cannot disturb it.
    private List<PeerSentinel> peers = List.of();
    private long heardAt;

    public List<PeerSentinel> all() {
        return peers;
    }

    public @Nullable PeerSentinel withId(String id) {
        for (PeerSentinel peer : peers) {
            if (peer.id().equals(id)) {
                return peer;
            }
        }
        return null;
    }

    public @Nullable PeerSentinel at(Address address) {
        return peers.stream()
                .filter(peer -> peer.isSurelyAt(address))
                .findFirst()
                .orElse(null);
    }

    /** How many of them satisfy the condition, plus one for this sentinel. */
    public int countWithLocal(Predicate<PeerSentinel> condition) {
        return 1 + (int) peers.stream().filter(condition).count();
    }

    /** How many sentinels answer, this one included. */
    public int responsiveWithLocal() {
        return countWithLocal(peer -> peer.link().isResponsive());
    }

    /** More than half of all sentinels, this one included. */
    public int majority() {
        return (peers.size() + 1) / 2 + 1;
    }

    /** When any of them last said hello. */
    public long heardAt() {
        return heardAt;
    }

    public void noteHello(long now) {
        heardAt = now;
    }

    public void clear() {
        peers = List.of();
    }

    public void add(PeerSentinel peer) {
        peers = Stream.concat(peers.stream(), Stream.of(peer)).toList();
    }

    public void remove(PeerSentinel peer) {
        peers = peers.stream().filter(other -> other != peer).toList();
    }
}
