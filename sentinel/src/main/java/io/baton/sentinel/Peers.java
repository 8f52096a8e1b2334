package io.baton.sentinel;

import io.baton.protocol.Address;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The other sentinels of a group. */
final class Peers {
    private static final int MAX_PEERS = 1_024;
    private static final long TWIN_WARNING_PERIOD_MILLIS = 60_000;

    private final MonitoredGroup group;
    private final Services services;
    private final PeerLinks links;
    // Replaced, not changed, so that an event raised during a walk cannot disturb it.
    private List<Peer> peers = List.of();
    private long heardAt;
    private @Nullable Address twin;
    private long twinWarnedAt;

    Peers(MonitoredGroup group, PeerLinks links, List<SentinelState.KnownSentinel> known) {
        this.group = group;
        this.services = group.services();
        this.links = links;
        for (SentinelState.KnownSentinel sentinel : known) {
            if (!sentinel.id().equals(services.self().id())
                    && withId(sentinel.id()) == null
                    && at(sentinel.address()) == null) {
                add(sentinel);
            }
        }
    }

    List<Peer> all() {
        return peers;
    }

    @Nullable
    Peer withId(String id) {
        for (Peer peer : peers) {
            if (peer.id().equals(id)) {
                return peer;
            }
        }
        return null;
    }

    @Nullable
    Peer at(Address address) {
        return peers.stream()
                .filter(peer -> services.names().areSurelySame(peer.address(), address))
                .findFirst()
                .orElse(null);
    }

    /** How many sentinels, this one included, satisfy the condition. */
    int countWithSelf(Predicate<Peer> condition) {
        return 1 + (int) peers.stream().filter(condition).count();
    }

    int majority() {
        return (peers.size() + 1) / 2 + 1;
    }

    long votesNeeded() {
        return Math.max(majority(), group.settings().quorum());
    }

    int responsiveWithSelf() {
        return countWithSelf(peer -> peer.probe().isResponsive());
    }

    /** This sentinel's place in a line that all agree on without a word: by id, among those that answer. */
    int placeInLine() {
        String myId = services.self().id();
        return countWithSelf(peer -> peer.probe().isResponsive() && peer.id().compareTo(myId) < 0) - 1;
    }

    /** When any of them last said hello. */
    long heardAt() {
        return heardAt;
    }

    /** Where a sentinel with this one's id was heard lately, or null. */
    @Nullable
    Address twin() {
        return group.alarm().now() - twinWarnedAt < 2 * TWIN_WARNING_PERIOD_MILLIS ? twin : null;
    }

    /** Returns the sender, or null if it is no peer. */
    @Nullable
    Peer onHello(Hello hello) {
        if (hello.senderId().equals(services.self().id())) {
            noticeTwin(hello.sender());
            return null;
        }
        heardAt = group.alarm().now();
        Peer known = withId(hello.senderId());
        if (known != null && services.names().areSame(known.address(), hello.sender())) {
            known.onHello(hello);
            return known;
        }
        // A sentinel with two interfaces, or two with one id, would otherwise move with every hello.
        if (known != null && isLively(known)) {
            return known;
        }
        return services.accepts(hello.sender()) && peers.size() < MAX_PEERS ? admit(hello, known) : null;
    }

    /** One sentinel under two names must not vote twice. */
    void dropAliases() {
        for (Peer peer : peers) {
            Peer first = at(peer.address());
            if (first != null && first != peer) {
                remove(first.helloAt() < peer.helloAt() ? first : peer);
            }
        }
    }

    void remove(Peer peer) {
        peers = peers.stream().filter(other -> other != peer).toList();
        peer.close();
        services.saver().changed();
    }

    void clear() {
        peers.forEach(Peer::close);
        peers = List.of();
    }

    private boolean isLively(Peer peer) {
        long recently = group.alarm().now() - 2 * services.periods().of(Period.PUBLISH_PERIOD);
        return peer.probe().isResponsive() && peer.helloAt() > recently;
    }

    private Peer admit(Hello hello, @Nullable Peer moved) {
        GroupEvents events = group.events();
        if (moved != null) {
            remove(moved);
            String where =
                    " ip " + hello.sender().host() + " port " + hello.sender().port();
            events.note(
                    "+sentinel-address-switch", events.describe(group.master()) + where + " for " + hello.senderId());
        }
        Peer replaced = at(hello.sender());
        if (replaced != null) {
            events.note("+sentinel-invalid-addr", events.describe(replaced));
            remove(replaced);
        }
        Peer peer = add(new SentinelState.KnownSentinel(hello.sender(), hello.senderId()));
        peer.onHello(hello);
        if (moved == null) {
            events.note("+sentinel", events.describe(peer));
        } else {
            events.note(
                    "+sentinel-address-update", events.describe(group.master()) + " 1 additional matching instances");
        }
        services.saver().changed();
        return peer;
    }

    private Peer add(SentinelState.KnownSentinel known) {
        var peer = new Peer(known, group.alarm(), links);
        peers = Stream.concat(peers.stream(), Stream.of(peer)).toList();
        return peer;
    }

    private void noticeTwin(Address sender) {
        long now = group.alarm().now();
        if (!services.self().hasIntroduced(sender) && now - twinWarnedAt >= TWIN_WARNING_PERIOD_MILLIS) {
            twin = sender;
            twinWarnedAt = now;
            GroupEvents events = group.events();
            events.warn(
                    "+duplicate-myid",
                    events.describeSentinel(services.self().id(), sender)
                            + " #another sentinel has the same myid; remove that line from one's file and restart it");
        }
    }
}
