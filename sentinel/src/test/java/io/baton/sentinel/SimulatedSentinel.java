package io.baton.sentinel;

import io.baton.platform.Cancellable;
import io.baton.protocol.Address;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.event.Event;
import io.baton.sentinel.group.LeaderVote;
import io.baton.sentinel.group.MasterDownReply;
import io.baton.sentinel.script.ScriptRunner;
import io.baton.sentinel.state.SentinelState;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/** A real {@link Sentinel} with a simulated port, disk and scripts. Only its disk outlives a crash. */
final class SimulatedSentinel extends SimulatedNode implements SentinelEnvironment.Host {
    static final int PORT = 26_379;

    private final List<Event> events = new ArrayList<>();
    private long frozenAt;
    final List<List<String>> scriptsRun = new ArrayList<>();
    SentinelState disk;
    String diskFailure;
    int maxDiskMillis = 5;
    int scriptStatus;
    long scriptMillis = 1;
    String crashOnEvent = "";
    Sentinel sentinel;

    SimulatedSentinel(Simulation world, String host, SentinelState disk) {
        super(world, host);
        this.disk = disk;
    }

    @Override
    void start() {
        process = world.network.start(host);
        world.rules.onStart(this);
        var environment =
                new SentinelEnvironment(process, process, world.network.random(), this::save, this::launch, this);
        sentinel = new Sentinel(disk, environment);
        process.listen(PORT, link -> new Wire(link, this::serve));
        sentinel.start();
    }

    @Override
    void freeze() {
        frozenAt = frozen ? frozenAt : world.now();
        super.freeze();
    }

    @Override
    void thaw() {
        if (frozen && isAlive()) {
            world.rules.onTimeJump(this, world.now() - frozenAt);
        }
        super.thaw();
    }

    Address address() {
        return new Address(host, PORT);
    }

    SimulatedServer master() {
        return master(Simulation.NAME);
    }

    SimulatedServer master(String group) {
        return world.serverAt(sentinel.reports().masterAddress(group).host());
    }

    String masterField(String name) {
        return sentinel.reports().master(Simulation.NAME).get(name);
    }

    String diagnosis() {
        return String.join("\n", sentinel.reports().diagnose(Simulation.NAME));
    }

    List<String> events() {
        return events.stream().map(Event::channel).toList();
    }

    List<String> messages() {
        return events.stream()
                .map(event -> event.channel() + " " + event.payload())
                .toList();
    }

    void set(GroupOption option, Object value) {
        String name = Simulation.NAME;
        sentinel.change(name, sentinel.settings(name).with(option, value.toString()), List.of());
    }

    @Override
    public int port() {
        return PORT;
    }

    @Override
    public String password() {
        return "";
    }

    @Override
    public void publish(Event event) {
        if (isAlive()) {
            events.add(event);

            world.rules.onEvent(this, event);
            if (event.channel().equals(crashOnEvent)) {
                world.sentinels.forEach(each -> each.crashOnEvent = "");
                process.schedule(0, this::kill);
            }
        }
    }

    @Override
    public void crash() {
        kill();
    }

    private void save(SentinelState state, Consumer<String> done) {
        process.schedule(world.network.random().nextInt(maxDiskMillis + 1), () -> {
            if (diskFailure == null) {
                world.rules.onSave(disk, state);
                disk = state;
            }
            done.accept(diskFailure);
        });
    }

    private ScriptRunner.RunningScript launch(List<String> command, IntConsumer onExit) {
        scriptsRun.add(command);
        Cancellable exit = process.schedule(scriptMillis, () -> onExit.accept(scriptStatus));
        return new ScriptRunner.RunningScript() {
            @Override
            public long processId() {
                return 42;
            }

            @Override
            public void kill() {
                exit.cancel();
                process.schedule(1, () -> onExit.accept(128 + 9));
            }
        };
    }

    private void serve(Wire wire, List<String> words) {
        switch (words.get(0)) {
            case "PUBLISH" -> {
                world.rules.onHello(words.get(2));
                sentinel.onHello(words.get(2));
                wire.send(":1\r\n");
            }
            case "SENTINEL" -> answer(wire, words);
            default -> wire.send("+PONG\r\n");
        }
    }

    private void answer(Wire wire, List<String> words) {
        var master = new Address(words.get(2), Integer.parseInt(words.get(3)));
        var request = new LeaderVote(words.get(5), Long.parseLong(words.get(4)));
        String group = world.groupOf(master);
        world.rules.onVoteSent(group, request.leader(), request);
        MasterDownReply answer = sentinel.answer(master, request.epoch(), request.leader());
        LeaderVote vote = answer.vote();
        Consumer<String> send = wire.reserveReply();
        Consumer<String> reply = failure -> {
            if (failure != null) {
                wire.close();
                return;
            }
            world.rules.onVoteSent(group, sentinel.id(), vote);
            send.accept("*3\r\n:" + (answer.isMasterDown() ? 1 : 0) + "\r\n" + Wire.bulk(vote.leader()) + ":"
                    + vote.epoch() + "\r\n");
        };
        if (vote.equals(LeaderVote.NONE)) {
            reply.accept(null);
        } else {
            sentinel.whenSaved(reply);
        }
    }
}
