package io.baton.sentinel;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Reply;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Another sentinel of a group, and what it last answered about the master. */
final class Peer {
    private final String id;
    private final Address address;
    private final Alarm alarm;
    private final PeerLinks.Shared link;
    private final Cadence hellos = new Cadence();
    private final Cadence questions = new Cadence();
    private long helloAt;
    private @Nullable Hello lastHello;
    private long downSince;
    private boolean awaitingOpinion;
    private long agreedAt;
    private long epochAsked;
    private long epochAnswered;
    private Vote vote = Vote.NONE;

    Peer(SentinelState.KnownSentinel known, Alarm alarm, PeerLinks links) {
        this.id = known.id();
        this.address = known.address();
        this.alarm = alarm;
        helloAt = alarm.now();
        link = links.acquire(address, this);
    }

    /** Asks whether the master is down, unless it is too soon to ask again. */
    void askForOpinion(Address master, long epoch, long periodMillis) {
        if (probe().isConnected() && questions.isDue(alarm, periodMillis) && !awaitingOpinion) {
            awaitingOpinion = true;
            ask(master, epoch, Vote.NOBODY, opinion -> awaitingOpinion = false);
        }
    }

    /** Asks once per epoch, and again if the connection ends before the answer. */
    void askForVote(Address master, long epoch, String candidate) {
        if (probe().isConnected() && epochAsked < epoch) {
            epochAsked = epoch;
            ask(master, epoch, candidate, reply -> {
                if (Connection.isLost(reply)) {
                    epochAsked = epochAnswered;
                } else {
                    epochAnswered = epoch;
                }
            });
        }
    }

    /** Whether it said that the master is down, in answer to a question asked at this time or later. */
    boolean hasAgreedSince(long time) {
        return agreedAt != 0 && agreedAt >= time;
    }

    boolean hasAnswered(long epoch) {
        return epochAnswered >= epoch;
    }

    /** Moves into or out of SDOWN, and returns whether that is a change. */
    boolean markDown(boolean down) {
        if (down == isDown()) {
            return false;
        }
        downSince = down ? alarm.now() : 0;
        return true;
    }

    void onHello(Hello hello) {
        helloAt = alarm.now();
        lastHello = hello;
    }

    void onLinkChange() {
        hellos.hurry();
        questions.hurry();
        alarm.ring();
    }

    void close() {
        link.release(this);
    }

    String id() {
        return id;
    }

    Address address() {
        return address;
    }

    Probe probe() {
        return link.probe();
    }

    int groupsSharingLink() {
        return link.userCount();
    }

    Cadence hellos() {
        return hellos;
    }

    long helloAt() {
        return helloAt;
    }

    @Nullable
    Hello lastHello() {
        return lastHello;
    }

    boolean isDown() {
        return downSince != 0;
    }

    long downSince() {
        return downSince;
    }

    Vote vote() {
        return vote;
    }

    private void ask(Address master, long epoch, String candidate, Consumer<Reply> then) {
        long askedAt = alarm.now();
        Consumer<Reply> onReply = reply -> {
            then.accept(reply);
            Opinion opinion = Opinion.parse(reply);
            if (opinion != null) {
                agreedAt = opinion.isMasterDown() ? askedAt : 0;
                vote = opinion.vote().leader().equals(Vote.NOBODY) ? vote : opinion.vote();
                alarm.ring();
            }
        };
        String port = Integer.toString(master.port());
        probe().ask(
                        onReply,
                        "SENTINEL",
                        "is-master-down-by-addr",
                        master.host(),
                        port,
                        Long.toString(epoch),
                        candidate);
    }
}
