package io.baton.sentinel.group;

import io.baton.platform.client.CommandResult;
import io.baton.platform.client.LinkFailure;
import io.baton.protocol.Address;
import io.baton.protocol.peer.Hello;
import io.baton.sentinel.link.HostResolver;
import io.baton.sentinel.link.NodeLink;
import io.baton.sentinel.link.PeerLinks;
import io.baton.sentinel.state.SentinelState;
import io.baton.sentinel.time.PeriodicTask;
import io.baton.sentinel.time.ReviewTimer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Another sentinel of a group, and what it last answered about the master. */
public final class PeerSentinel implements PeerLinks.LinkUser {
    private final String id;
    private final Address address;
    private final ReviewTimer timer;
    private final HostResolver resolver;
    private final PeerLinks.SharedLink sharedLink;
    private final PeriodicTask hellos = new PeriodicTask();
    private final PeriodicTask questions = new PeriodicTask();
    private long helloAt;
    private @Nullable Hello lastHello;
    private long downSince;
    private boolean awaitingAnswer;
    private long agreedAt;
    private long epochAsked;
    private long epochAnswered;
    private LeaderVote vote = LeaderVote.NONE;

    public PeerSentinel(SentinelState.KnownSentinel known, ReviewTimer timer, HostResolver resolver, PeerLinks links) {
        this.resolver = resolver;
        this.id = known.id();
        this.address = known.address();
        this.timer = timer;
        helloAt = timer.now();
        sharedLink = links.acquire(address, this);
    }

    /** Asks whether the master is down, unless it is too soon to ask again. */
    public void askIfMasterIsDown(Address master, long epoch, long periodMillis) {
        if (link().isConnected() && questions.startIfDue(timer, periodMillis) && !awaitingAnswer) {
            awaitingAnswer = true;
            ask(master, epoch, LeaderVote.NOBODY, answer -> awaitingAnswer = false);
        }
    }

    /** Asks once per epoch, and again if the connection ends before the answer. */
    public void askForVote(Address master, long epoch, String candidate) {
        if (link().isConnected() && epochAsked < epoch) {
            epochAsked = epoch;
            ask(master, epoch, candidate, result -> {
                if (result instanceof LinkFailure) {
                    epochAsked = epochAnswered;
                } else {
                    epochAnswered = epoch;
                }
            });
        }
    }

    /** Whether it said that the master is down, in answer to a question asked at this time or later. */
    public boolean hasAgreedSince(long time) {
        return agreedAt != 0 && agreedAt >= time;
    }

    public boolean hasAnswered(long epoch) {
        return epochAnswered >= epoch;
    }

    /** Moves into or out of SDOWN, and returns whether that is a change. */
    public boolean markDown(boolean down) {
        if (down == isDown()) {
            return false;
        }
        downSince = down ? timer.now() : 0;
        return true;
    }

    public void onHello(Hello hello) {
        helloAt = timer.now();
        lastHello = hello;
    }

    @Override
    public void onLinkChange() {
        hellos.makeDue();
        questions.makeDue();
        timer.reviewNow();
    }

    public void close() {
        sharedLink.release(this);
    }

    public String id() {
        return id;
    }

    public Address address() {
        return address;
    }

    /** Its address as clients and other nodes are told it. */
    public Address announcedAddress() {
        return resolver.announced(address);
    }

    boolean isSurelyAt(Address other) {
        return resolver.areSurelySame(address, other);
    }

    public NodeLink link() {
        return sharedLink.link();
    }

    public int groupsSharingLink() {
        return sharedLink.userCount();
    }

    public PeriodicTask hellos() {
        return hellos;
    }

    public long helloAt() {
        return helloAt;
    }

    public @Nullable Hello lastHello() {
        return lastHello;
    }

    public boolean isDown() {
        return downSince != 0;
    }

    public long downSince() {
        return downSince;
    }

    public LeaderVote vote() {
        return vote;
    }

    private void ask(Address master, long epoch, String candidate, Consumer<CommandResult> then) {
        long askedAt = timer.now();
        Consumer<CommandResult> onResult = result -> {
            then.accept(result);
            MasterDownReply answer = MasterDownReply.parse(result.reply());
            if (answer != null) {
                agreedAt = answer.isMasterDown() ? askedAt : 0;
                vote = answer.vote().leader().equals(LeaderVote.NOBODY) ? vote : answer.vote();
                timer.reviewNow();
            }
        };
        String port = Integer.toString(master.port());
        link().ask(
                        onResult,
                        "SENTINEL",
                        "is-master-down-by-addr",
                        master.host(),
                        port,
                        Long.toString(epoch),
                        candidate);
    }
}
