package io.baton.it.scripting;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Sends the same scripts and commands to Baton and to Redis, and expects the same replies. */
class RepliesIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static final String LIBRARY = """
            #!lua name=mine
            local calls = 0
            redis.register_function('put', function(keys, args) return redis.call('set', keys[1], args[1]) end)
            redis.register_function('count', function() calls = calls + 1 return calls end)
            redis.register_function('fail', function()
              local x = KEYS
            end)
            redis.register_function('late', function() redis.register_function('more', function() end) end)
            redis.register_function{function_name='peek', flags={'no-writes', 'allow-stale'},
              callback=function(keys, args) return redis.call(args[1], unpack(keys)) end}
            """;

    private static Node baton;
    private static Node redis;

    @BeforeAll
    static void start() {
        baton = NODES.server(BATON);
        redis = NODES.server(REDIS);
    }

    @ParameterizedTest
    @ValueSource(strings = {"conversions.lua", "sandbox.lua", "libraries.lua"})
    void scriptsGiveTheSameRepliesAndErrors(String file) throws IOException {
        List<List<String>> commands = new ArrayList<>();
        try (InputStream scripts = RepliesIT.class.getResourceAsStream(file)) {
            new String(scripts.readAllBytes(), ISO_8859_1).lines().skip(1).forEach(script -> {
                commands.add(List.of("FLUSHALL"));
                commands.add(List.of("EVAL", script, "2", "a", "b", "x", "10"));
                commands.add(List.of("DBSIZE"));
            });
        }
        compare(commands);
    }

    @Test
    void scriptsAreCachedAndCalledAlike() {
        compare("""
                SCRIPT|LOAD|return 1
                EVALSHA|E0E1F9FABFC9D4800C877A703B823AC0578FF8DB|0
                EVALSHA_RO|e0e1f9fabfc9d4800c877a703b823ac0578ff8db|0
                SCRIPT|EXISTS|e0e1f9fabfc9d4800c877a703b823ac0578ff8db|other
                SCRIPT|FLUSH|ASYNC
                EVALSHA|e0e1f9fabfc9d4800c877a703b823ac0578ff8db|0
                EVALSHA|short|x
                SCRIPT|FLUSH|later
                SCRIPT|LOAD|return (
                SCRIPT|KILL
                SCRIPT|DEBUG|no
                SCRIPT|DEBUG|perhaps
                EVAL|return 1|-1
                EVAL|return 1|2|a
                EVAL|return 1|x
                EVAL||0
                EVAL|local a = 1\\n\\nreturn a.b|0
                EVAL|local function f()\\nredis.call('nothing')\\nend\\nf()|0
                EVAL_RO|return redis.call('set', 'a', 1)|0
                EVAL_RO|return redis.call('publish', 'a', 1)|0
                EVAL|#!lua\\nreturn 1|0
                EVAL|#!lua flags=\\nerror('second line')|0
                EVAL|#!lua|0
                EVAL|#!perl\\nreturn 1|0
                EVAL|#!lua name=x\\nreturn 1|0
                EVAL|#!lua flags=allow-oom,what\\nreturn 1|0
                EVAL|#!lua flags=no-writes\\nreturn redis.call('del', 'a')|0
                EVAL_RO|#!lua\\nreturn 1|0
                EVAL_RO|#!lua flags=no-writes,no-cluster\\nreturn 1|0
                MULTI
                SCRIPT|LOAD|return 1
                EVALSHA|e0e1f9fabfc9d4800c877a703b823ac0578ff8db|0
                EVAL|for i = 1, 3 do redis.call('incr', 'n') end error('late')|0
                GET|n
                EXEC
                """);
    }

    @ParameterizedTest
    @CsvSource({
        "CONFIG|SET|maxmemory|1, CONFIG|SET|maxmemory|0",
        "CONFIG|SET|min-replicas-to-write|1, CONFIG|SET|min-replicas-to-write|0",
        "REPLICAOF|127.0.0.1|PORT, REPLICAOF|NO|ONE",
        "REPLICAOF|127.0.0.1|PORT;CONFIG|SET|replica-serve-stale-data|no, REPLICAOF|NO|ONE;CONFIG|SET|replica-serve-stale-data|yes"
    })
    void gatesJudgeScriptsAlike(String impose, String lift) {
        var commands = new StringBuilder(impose.replace("PORT", Integer.toString(NODES.freePort())) + "\n");
        for (String shebang : List.of(
                "",
                "#!lua\\n",
                "#!lua flags=no-writes\\n",
                "#!lua flags=allow-oom\\n",
                "#!lua flags=no-writes,allow-stale\\n")) {
            for (String body : List.of(
                    "return 1",
                    "return redis.call('get', 'a')",
                    "return redis.call('set', 'a', 1)",
                    "redis.call('del', 'a') return redis.call('set', 'a', 1)")) {
                commands.append("EVAL|").append(shebang).append(body).append("|0\n");
            }
        }
        compare((commands + lift).replace(';', '\n'));
    }

    @Test
    void functionsAreLoadedAndCalledAlike() {
        compare("FUNCTION|LOAD|" + LIBRARY.replace("\n", "\\n") + "\n" + """
                FCALL|put|1|a|v
                FCALL|COUNT|0
                FCALL|count|0
                FCALL|fail|0
                FCALL|late|0
                FCALL|nothing|0
                FCALL|put|x
                FCALL|put|-1
                FCALL|put|3|a
                FCALL_RO|put|1|a|v
                FCALL_RO|peek|1|a|get
                FCALL|peek|1|a|del
                FLUSHALL
                FUNCTION|STATS
                FUNCTION|KILL
                FUNCTION|LOAD|#!lua name=mine\\nredis.register_function('f', function() end)
                FUNCTION|LOAD|#!lua name=other\\nredis.register_function('put', function() end)
                FUNCTION|LOAD|REPLACE|#!lua name=mine\\nbroken(
                FCALL|count|0
                FUNCTION|LOAD|REPLACE|#!LUA NAME="mine"\\nredis.register_function{function_name='f', description='d', flags={'allow-oom', 'no-writes'}, callback=function() return 1 end}
                FCALL|count|0
                FUNCTION|LIST|WITHCODE|LIBRARYNAME|M*
                FUNCTION|LIST|LIBRARYNAME|x*
                FUNCTION|LIST|LIBRARYNAME
                FUNCTION|LIST|WITHCODE|WITHCODE
                FUNCTION|LOAD|NOW|x
                FUNCTION|RESTORE|rubbish
                FUNCTION|RESTORE|rubbish|SOMEHOW
                FUNCTION|RESTORE|a|b|c
                FUNCTION|DELETE|MINE
                FUNCTION|DELETE|mine
                FUNCTION|DUMP
                FUNCTION|FLUSH|SOON
                FUNCTION|FLUSH|SYNC|SYNC
                """);
    }

    @Test
    void badLibrariesAreRefusedAlike() {
        Stream<String> headings = Stream.of(
                "return 1",
                "#!lua name=a",
                "#!lua\n",
                "#!perl name=a\n",
                "#!lua name=a-b\n",
                "#!lua name=a name=b\n",
                "#!lua x=1\n",
                "#!lua name=\"a\n");
        Stream<String> bodies = """
                return 1
                error('no')
                x = 1
                math.random()
                redis.call('ping')
                redis.setresp(3)
                redis.log = nil
                while true do end
                redis.register_function()
                redis.register_function('f')
                redis.register_function('f', 1)
                redis.register_function({}, function() end)
                redis.register_function('f-g', function() end)
                redis.register_function('f', function() end) redis.register_function('f', function() end)
                redis.register_function{function_name='f'}
                redis.register_function{callback=function() end}
                redis.register_function{function_name={}}
                redis.register_function{callback=1}
                redis.register_function{description={}}
                redis.register_function{flags=1}
                redis.register_function{other=1}
                redis.register_function{function_name='f', callback=function() end, flags={'what'}}
                """.lines().map(body -> "#!lua name=bad\n" + body);
        compare(Stream.concat(headings, bodies)
                .map(source -> List.of("FUNCTION", "LOAD", source))
                .toList());
    }

    @Test
    void errorsAreCountedAlike() {
        for (Node node : List.of(baton, redis)) {
            node.must("CONFIG", "RESETSTAT");
            node.call("EVAL", "redis.call('set', 'a', 'v') redis.pcall('lpush', 'a', 1) redis.call('incr', 'a')", "0");
            node.call("EVAL", "return redis.pcall('lpush', 'a', 1)", "0");
            node.call("EVAL", "error({err='MINE x'})", "0");
            node.call("EVAL", "redis.call('get')", "0");
            node.call("EVAL", "redis.call('nothing')", "0");
        }
        assertThat(errorCounts(baton)).isEqualTo(errorCounts(redis));
    }

    private static List<String> errorCounts(Node node) {
        return node.info().entrySet().stream()
                .filter(field -> field.getKey().matches("errorstat_.*|cmdstat_(eval|incr|lpush|get)"))
                .map(field -> field.toString().replaceAll("usec[^,]*,", ""))
                .toList();
    }

    /** A command on each line, with bars between its words. */
    private static void compare(String lines) {
        compare(lines.lines()
                .map(line -> List.of(line.replace("\\n", "\n").split("\\|", -1)))
                .toList());
    }

    private static void compare(List<List<String>> commands) {
        var softly = new SoftAssertions();
        for (int protocol = 2; protocol <= 3; protocol++) {
            RespClient subject = freshClient(baton, protocol);
            RespClient reference = freshClient(redis, protocol);
            for (List<String> command : commands) {
                softly.assertThat(subject.call(command)).as("%s", command).isEqualTo(reference.call(command));
            }
        }
        softly.assertAll();
    }

    private static RespClient freshClient(Node node, int protocol) {
        RespClient client = node.connect(protocol);
        client.must("FLUSHALL");
        client.must("FUNCTION", "FLUSH");
        return client;
    }
}
