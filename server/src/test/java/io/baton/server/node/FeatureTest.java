package io.baton.server.node;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.platform.sim.SimulatedDisk;
import io.baton.platform.sim.SimulatedNetwork;
import io.baton.platform.sim.SimulatedPlatform;
import io.baton.protocol.Bytes;
import io.baton.protocol.resp.Request;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.client.ClientOptions;
import io.baton.server.client.TlsOptions;
import io.baton.server.command.Call;
import io.baton.server.command.CallInterceptor;
import io.baton.server.command.CallObserver;
import io.baton.server.command.Command;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.Compatibility;
import io.baton.server.command.EffectSink;
import io.baton.server.command.Gate;
import io.baton.server.config.Config;
import io.baton.server.config.ConfigException;
import io.baton.server.config.Option;
import io.baton.store.keyspace.Keyspace;
import io.baton.store.type.BuiltInTypes;
import io.baton.store.type.Values;
import io.baton.store.value.EncodingLimits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What a feature can rely on, shown on a node that has no other. */
class FeatureTest {
    private final List<String> seen = new ArrayList<>();
    private final SimulatedNetwork network = new SimulatedNetwork(1);
    private final SimulatedPlatform platform = new SimulatedPlatform(network, "10.0.0.1", new SimulatedDisk());
    private final Node node = new Node(
            new Config(
                    Stream.of(ClientOptions.ALL, TlsOptions.ALL, Shutdown.OPTIONS, List.<Option<?>>of(Ticker.HZ))
                            .flatMap(List::stream)
                            .toList(),
                    platform.disk()),
            platform.loop(),
            RunIdentity.create(false, platform.random(), Compatibility.REDIS_7_0),
            new Keyspace(1, 1, BuiltInTypes.with(EncodingLimits.DEFAULTS)),
            new Values());

    @AfterEach
    void end() {
        platform.kill();
    }

    @Test
    void aRequestMeetsThePointsInOrder() {
        node.install(List.of(extensions -> {
            extensions.afterEachBatch(() -> seen.add("batch"));
            extensions.afterEachRequest(() -> seen.add("request over"));
            extensions.addEffectSink(new EffectSink() {
                @Override
                public boolean isListening() {
                    return true;
                }

                @Override
                public boolean carriesMessages() {
                    return false;
                }

                @Override
                public void append(int database, Bytes command) {
                    seen.add("effect");
                }
            });
            extensions.addCommands(
                    List.of(Command.named("write").flags(CommandFlag.WRITE).runs(call -> {
                        seen.add("handler");
                        call.replicateVerbatim();
                    })));
            extensions.observeCalls(new CallObserver() {
                @Override
                public void beforeCall(Call call) {
                    seen.add("before");
                }

                @Override
                public void afterCall(Call call) {
                    seen.add("after");
                }
            });
            extensions.addGate(Gate.Stage.LOADING, passing("later gate"));
            extensions.addGate(Gate.Stage.AUTHENTICATION, passing("earlier gate"));
            extensions.addInterceptor(new CallInterceptor() {
                @Override
                public void classify(Call call) {
                    seen.add("classify");
                }

                @Override
                public boolean takeOver(Call call) {
                    return !seen.add("take over");
                }
            });
        }));

        send(newClient(), "write");
        node.clients().outbox().flush();

        assertThat(seen)
                .containsExactly(
                        "classify",
                        "earlier gate",
                        "later gate",
                        "take over",
                        "before",
                        "handler",
                        "effect",
                        "after",
                        "request over",
                        "batch");
    }

    @Test
    void aGateIsAskedOnlyAboutWhatItsStageConcerns() {
        node.install(List.of(extensions -> {
            extensions.addCommands(List.of(
                    Command.named("read").runs(call -> {}),
                    Command.named("write").flags(CommandFlag.WRITE).runs(call -> {})));
            extensions.addGate(
                    Gate.Stage.DUMP, call -> "MISCONF " + call.command().name());
            extensions.addGate(Gate.Stage.SUBSCRIBER, call -> "ERR subscribed");
        }));
        Client subscriber = newClient();
        subscriber.set(ClientFlag.SUBSCRIBER, true);

        assertThat(send(newClient(), "read")).isNull();
        assertThat(send(newClient(), "write")).isEqualTo("MISCONF write");
        assertThat(send(subscriber, "read")).isEqualTo("ERR subscribed");
        assertThat(send(subscriber, "write")).isEqualTo("MISCONF write");
        assertThat(send(node.clients().replaying(), "write")).isNull();
    }

    @Test
    void aStartGoesByPhaseThenByFeatureAndWaitsForEachStep() {
        var loaded = new CompletableFuture<Void>();
        node.install(List.of(
                first -> {
                    first.at(Phase.SERVE, () -> seen.add("serve"));
                    first.awaitAt(Phase.RECOVER, () -> loaded);
                },
                second -> {
                    second.at(Phase.RECOVER, () -> seen.add("recover"));
                    second.at(Phase.CHECK, () -> seen.add("check"));
                    second.at(Phase.LISTEN, () -> seen.add("listen"));
                }));

        CompletableFuture<Void> started = node.start();
        assertThat(seen).containsExactly("listen");
        loaded.complete(null);

        assertThat(started).isCompleted();
        assertThat(seen).containsExactly("listen", "recover", "serve");
    }

    @Test
    void aStepThatFailsEndsTheStart() {
        node.install(List.of(extensions -> {
            extensions.at(Phase.LISTEN, () -> {
                throw new ConfigException("the port is taken");
            });
            extensions.at(Phase.RECOVER, () -> seen.add("recover"));
        }));

        assertThat(node.start())
                .failsWithin(Duration.ZERO)
                .withThrowableThat()
                .withMessageContaining("the port is taken");
        assertThat(seen).isEmpty();
    }

    @Test
    void featuresStopInReverseOrder() {
        node.install(Stream.of("first", "second")
                .<Feature>map(name -> extensions -> {
                    extensions.atShutdown(flags -> seen.add("save " + name));
                    extensions.at(Phase.STOP, () -> seen.add("stop " + name));
                })
                .toList());

        node.shutdown().onSignal("TERM");

        assertThat(network.runUntil(node.stopped()::isDone, Duration.ofSeconds(1)))
                .isTrue();
        assertThat(seen).containsExactly("save second", "save first", "stop second", "stop first");
    }

    private Gate passing(String name) {
        return call -> {
            seen.add(name);
            return null;
        };
    }

    private Client newClient() {
        Client client = node.clients().replaying();
        client.set(ClientFlag.REPLAYS, false);
        return client;
    }

    /** Returns the error, if there is one. */
    private String send(Client client, String command) {
        return node.commands().newReplayer().replay(client, Request.of(command), error -> false);
    }
}
