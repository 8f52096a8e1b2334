package io.baton.it.simulation;

import static java.util.Objects.requireNonNull;

import io.baton.protocol.Address;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.SentinelEnvironment;
import io.baton.sentinel.config.Period;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.group.MasterDownReply;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.sentinel.script.ScriptRunner;
import io.baton.sentinel.state.SentinelState;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A real {@link Sentinel}, whose state outlives a crash. */
final class SimulatedSentinel extends Machine implements SentinelEnvironment.Host {
    private SentinelState disk;
    private Sentinel sentinel;

    SimulatedSentinel(World world, Address address, SentinelState disk) {
        super(world, address);
        this.disk = disk;
    }

    @Override
    void boot() {
        ScriptRunner noScripts = (command, onExit) -> {
            throw new AssertionError("no script is configured");
        };
        sentinel = new Sentinel(
                disk, new SentinelEnvironment(process, process, world.random, this::save, noScripts, this));
        sentinel.set(Period.TILT_PERIOD, 1000);
        sentinel.start();
    }

    Address master() {
        return requireNonNull(sentinel.reports().masterAddress(World.GROUP));
    }

    void failOver() {
        try {
            sentinel.failOver(World.GROUP, new FailoverRequest(world.random.nextBoolean(), null));
            world.trace(this, "is told to fail over");
        } catch (SentinelRefusal refused) {
            world.trace(this, "refuses to fail over");
        }
    }

    List<String> diagnosis() {
        return sentinel.reports().diagnose(World.GROUP);
    }

    @Override
    void serve(Session session, List<String> words) {
        switch (words.get(0)) {
            case "PUBLISH" -> {
                sentinel.onHello(words.get(2));
                session.reply(":1\r\n");
            }
            case "SENTINEL" -> {
                MasterDownReply answer = sentinel.answer(
                        new Address(words.get(2), Integer.parseInt(words.get(3))),
                        Long.parseLong(words.get(4)),
                        words.get(5));
                sentinel.whenSaved(failure -> session.reply("*3\r\n:" + (answer.isMasterDown() ? 1 : 0) + "\r\n"
                        + Session.bulk(answer.vote().leader()) + ":"
                        + answer.vote().epoch() + "\r\n"));
            }
            default -> session.reply("+PONG\r\n");
        }
    }

    @Override
    public int port() {
        return address.port();
    }

    @Override
    public String password() {
        return "";
    }

    @Override
    public void publish(Event event) {
        world.trace(this, event.channel() + " " + event.payload());
    }

    @Override
    public void crash() {
        kill();
    }

    private void save(SentinelState state, Consumer<@Nullable String> done) {
        process.schedule(world.diskMillis(), () -> {
            disk = state;
            done.accept(null);
        });
    }
}
