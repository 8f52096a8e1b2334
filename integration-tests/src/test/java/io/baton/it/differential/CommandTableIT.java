package io.baton.it.differential;

import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Implementation;
import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every data command of Redis exists, describes itself as in Redis, and is exercised by the generator. */
class CommandTableIT {
    private static final Settings SETTINGS = Settings.fromProperties();
    private static final List<String> DATA_CATEGORIES = List.of(
            "string",
            "keyspace",
            "list",
            "hash",
            "set",
            "sortedset",
            "stream",
            "bitmap",
            "hyperloglog",
            "geo",
            "transaction");
    /** These have gained arguments since. */
    private static final Set<String> EXTENDED = Set.of(
            "set",
            "bitcount",
            "hscan",
            "zscan",
            "zrank",
            "zrevrank",
            "zunion",
            "zinter",
            "zunionstore",
            "zinterstore",
            "geosearch",
            "geosearchstore",
            "xadd",
            "xtrim",
            "xreadgroup");

    private static final Set<String> PROSE = Set.of("summary", "complexity", "history", "replaced_by", "notes");

    @RegisterExtension
    final Nodes nodes = new Nodes();

    private final Mismatches mismatches = new Mismatches("");
    private Node redis;

    @BeforeEach
    void startRedis() {
        redis = Settings.startReference(nodes);
    }

    @Test
    void noDataCommandIsMissing() {
        assertThat(nodes.server(SETTINGS.subject()).must("COMMAND", "LIST").texts())
                .containsAll(dataCommands());
    }

    @ParameterizedTest(name = "COMMAND {0} in RESP{1}")
    @CsvSource({"INFO,2", "INFO,3", "DOCS,2", "DOCS,3"})
    void metadataIsRedisApartFromTheProse(String subcommand, int protocol) {
        RespClient reference = redis.connect(protocol);
        RespClient subject = nodes.server(SETTINGS.subject()).connect(protocol);
        for (String name : dataCommands()) {
            Resp expected = facts(reference.call("COMMAND", subcommand, name));
            Resp actual = facts(subject.call("COMMAND", subcommand, name));
            boolean isExtended = EXTENDED.contains(name) && (subcommand.equals("DOCS") || name.endsWith("rank"));
            if (isExtended ? !wordsOf(actual).containsAll(wordsOf(expected)) : !expected.equals(actual)) {
                mismatches.add(name, () -> "  > COMMAND " + subcommand + " " + name, expected, actual);
            }
        }
        mismatches.assertNone();
    }

    @Test
    void keysAreFoundWhereRedisFindsThem() {
        RespClient reference = redis.connect();
        RespClient subject = nodes.server(SETTINGS.subject()).connect();
        for (Family family : SETTINGS.families()) {
            var workload = new Workload(family, List.of(family), SETTINGS.seed());
            Stream.generate(workload::next)
                    .limit(SETTINGS.steps())
                    .flatMap(step -> step.calls().stream())
                    .forEach(call -> {
                        List<String> words = new ArrayList<>(List.of("COMMAND", "GETKEYSANDFLAGS"));
                        words.addAll(call.words());
                        Resp expected = reference.call(words);
                        Resp actual = subject.call(words);
                        if (!expected.equals(actual)) {
                            mismatches.add(call.name(), () -> "  > COMMAND GETKEYSANDFLAGS " + call, expected, actual);
                        }
                    });
        }
        mismatches.assertNone();
    }

    @Test
    void generatorGetsEveryDataCommandToRun() {
        var side = new Side(redis, 2, nodes.server(Implementation.REDIS));
        for (Family family : Family.all()) {
            var workload = new Workload(family, Family.all(), 1);
            Stream.generate(workload::next).limit(2000).forEach(step -> side.perform(step, side.lastDump()));
        }
        Map<String, String> info = redis.info();

        // PFSELFTEST takes a second and no arguments, so it has a test of its own.
        assertThat(dataCommands())
                .filteredOn(
                        name -> info.getOrDefault("cmdstat_" + name, "calls=0,").startsWith("calls=0,"))
                .containsExactly("pfselftest");
    }

    private static List<String> wordsOf(Resp reply) {
        return Likeness.leaves(reply).stream()
                .filter(leaf -> leaf.type() != Resp.Type.INTEGER)
                .map(Resp::text)
                .toList();
    }

    private List<String> dataCommands() {
        return DATA_CATEGORIES.stream()
                .flatMap(category -> redis.must("COMMAND", "LIST", "FILTERBY", "ACLCAT", category).texts().stream())
                .distinct()
                .sorted()
                .toList();
    }

    private static Resp facts(Resp reply) {
        List<Resp> kept = new ArrayList<>();
        for (Iterator<Resp> elements = reply.elements().iterator(); elements.hasNext(); ) {
            Resp element = elements.next();
            // The version that introduced an argument is history; a command's own is compared.
            boolean datesArgument =
                    element.text().equals("since") && reply.get(0).text().equals("name");
            if ((PROSE.contains(element.text()) || datesArgument) && elements.hasNext()) {
                elements.next();
            } else {
                kept.add(facts(element));
            }
        }
        return new Resp(reply.type(), reply.text(), kept);
    }
}
