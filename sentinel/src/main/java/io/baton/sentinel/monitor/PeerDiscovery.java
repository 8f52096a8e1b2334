package io.baton.sentinel.monitor;

import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.config.Periods;
import io.baton.sentinel.event.EventDetail;
import io.baton.sentinel.event.EventKind;
import io.baton.sentinel.group.GroupEvents;
import io.baton.sentinel.group.MonitoredGroup;
import io.baton.sentinel.group.PeerSentinel;
import io.baton.sentinel.group.PeerSentinels;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.state.LocalSentinel;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.state.StateSaver;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Keeps a group's list of other sentinels, by the hellos that they send. */
public final class PeerDiscovery {
    private static final int MAX_PEERS = 1_024;
    private static final int HELLOS_UNTIL_SILENT = 3;
    private static final long DUPLICATE_WARNING_PERIOD_MILLIS = 60_000;

    private final MonitoredGroup group;
    private final Function<SentinelState.KnownSentinel, PeerSentinel> newPeer;
    private final HostResolver resolver;
    private final LocalSentinel local;
    private final StateSaver saver;
    private final GroupEvents events;
    private final Periods periods;
    private final Map<Address, Long> refusedNamesHeardAt = new LinkedHashMap<>();

    private @Nullable Address duplicate;
    private long duplicateHeardAt;
    private long duplicateWarnedAt;

    public PeerDiscovery(
            MonitoredGroup group,
            Function<SentinelState.KnownSentinel, PeerSentinel> newPeer,
            HostResolver resolver,
            LocalSentinel local,
            StateSaver saver,
            GroupEvents events,
            Periods periods) {
        this.group = group;
        this.newPeer = newPeer;
        this.resolver = resolver;
        this.local = local;
        this.saver = saver;
        this.events = events;
        this.periods = periods;
    }

    /** Adds the sentinels that were saved, without events. */
    public void restore(List<SentinelState.KnownSentinel> saved) {
        PeerSentinels peers = group.peers();
        for (SentinelState.KnownSentinel known : saved) {
            if (!known.id().equals(local.id())
                    && peers.withId(known.id()) == null
                    && peers.at(known.address()) == null) {
                peers.add(newPeer.apply(known));
            }
        }
    }

    /** The sentinels to save. */
    public List<SentinelState.KnownSentinel> knownSentinels() {
        return group.peers().all().stream()
                .map(peer -> new SentinelState.KnownSentinel(peer.address(), peer.id()))
                .toList();
    }

    /** Where another sentinel with this one's id was heard lately, or null. */
    public @Nullable Address duplicateOfLocal(long now) {
        return isRecent(duplicateHeardAt, now) ? duplicate : null;
    }

    /** The sentinels that were heard lately, and are ignored because they go by host names. */
    public List<Address> refusedNames(long now) {
        return refusedNamesHeardAt.entrySet().stream()
                .filter(heard -> isRecent(heard.getValue(), now) && !resolver.mayUse(heard.getKey()))
                .map(Map.Entry::getKey)
                .toList();
    }

    /** Whether a hello at that time shows that its sender still sends them. */
    public boolean isRecent(long helloAt, long now) {
        return now - helloAt < HELLOS_UNTIL_SILENT * periods.of(Period.PUBLISH_PERIOD);
    }

    /** Returns the sender, which is added if it is new, or null if it is not accepted as a peer. */
    public @Nullable PeerSentinel onHello(Hello hello, long now) {
        if (hello.senderId().equals(local.id())) {
            warnIfDuplicate(hello.sender(), now);
            return null;
        }
        PeerSentinels peers = group.peers();
        peers.noteHello(now);
        PeerSentinel known = peers.withId(hello.senderId());
        if (known != null || resolver.mayUse(hello.sender())) {
            resolver.lookUp(hello.sender().host());
        }
        if (known != null && resolver.areSame(known.address(), hello.sender())) {
            known.onHello(hello);
            return known;
        }
        // A sentinel with two interfaces, or two with one id, would otherwise move with every hello.
        if (known != null && isAliveAtKnownAddress(known, now)) {
            return known;
        }
        if (!resolver.mayUse(hello.sender())) {
            refuseName(hello.sender(), now);
            return null;
        }
        return peers.all().size() < MAX_PEERS ? admit(hello, known) : null;
    }

    /** Drops second names of a sentinel, which must not vote twice. */
    public void dropAliases() {
        for (PeerSentinel peer : group.peers().all()) {
            PeerSentinel first = group.peers().at(peer.address());
            if (first != null && first != peer) {
                remove(first.helloAt() < peer.helloAt() ? first : peer);
            }
        }
    }

    public void remove(PeerSentinel peer) {
        group.peers().remove(peer);
        peer.close();
        saver.changed();
    }

    /** Drops every peer, without saving that. */
    public void clear() {
        group.peers().all().forEach(PeerSentinel::close);
        group.peers().clear();
    }

    private boolean isAliveAtKnownAddress(PeerSentinel peer, long now) {
        return peer.link().isResponsive() && peer.helloAt() > now - 2 * periods.of(Period.PUBLISH_PERIOD);
    }

    private PeerSentinel admit(Hello hello, @Nullable PeerSentinel moved) {
        if (moved != null) {
            remove(moved);
            events.raise(
                    EventKind.SENTINEL_MOVING,
                    group.master(),
                    new EventDetail.MovedSentinel(hello.senderId(), hello.sender()));
        }
        PeerSentinel displaced = group.peers().at(hello.sender());
        if (displaced != null) {
            events.raise(EventKind.SENTINEL_DISPLACED, displaced);
            remove(displaced);
        }
        PeerSentinel peer = newPeer.apply(new SentinelState.KnownSentinel(hello.sender(), hello.senderId()));
        group.peers().add(peer);
        peer.onHello(hello);
        if (moved == null) {
            events.raise(EventKind.SENTINEL_FOUND, peer);
        } else {
            events.raise(
                    EventKind.SENTINEL_MOVED,
                    group.master(),
                    new EventDetail.Remark("1 additional matching instances"));
        }
        saver.changed();
        return peer;
    }

    private void refuseName(Address sender, long now) {
        refusedNamesHeardAt.values().removeIf(heardAt -> !isRecent(heardAt, now));
        if (refusedNamesHeardAt.size() < MAX_PEERS && refusedNamesHeardAt.put(sender, now) == null) {
            events.announceRefusedName(sender);
        }
    }

    private void warnIfDuplicate(Address sender, long now) {
        if (local.isOwnAddress(sender)) {
            return;
        }
        duplicate = sender;
        duplicateHeardAt = now;
        if (now - duplicateWarnedAt >= DUPLICATE_WARNING_PERIOD_MILLIS) {
            duplicateWarnedAt = now;
            if (!local.isOn(GlobalOption.ANNOUNCE_HOSTNAMES)) {
                resolver.lookUp(sender.host());
            }
            var advice = new EventDetail.Remark(
                    "#another sentinel has the same myid; remove that line from one's file and restart it");
            events.raiseForSentinel(EventKind.DUPLICATE_ID, local.id(), resolver.announced(sender), advice);
        }
    }
}
