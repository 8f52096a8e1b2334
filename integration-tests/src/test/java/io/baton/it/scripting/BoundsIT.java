package io.baton.it.scripting;

import static io.baton.it.harness.Implementation.BATON;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.server.harness.Resp;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Scripts that would exhaust the stack of a real process get an error, and the node lives. */
class BoundsIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node node;

    @BeforeAll
    static void start() {
        node = NODES.server(BATON, "lua-memory-limit 16mb", "busy-reply-threshold 0");
    }

    @AfterEach
    void scriptsStillRun() {
        assertThat(node.must("EVAL", "return #string.rep('x', 1000000)", "0").number())
                .isEqualTo(1_000_000);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '"', textBlock = """
            string.find(string.rep('a', 300000), string.rep('a?', 300000))                       | pattern too complex
            local s = string.rep('a', 300000) s:gsub(s:gsub('a', 'a?'), '')                      | pattern too complex
            unpack({}, 0, 2^31 - 1)                                                              | too many results
            unpack({}, -2^31, 2^32 + 2^31 - 1)                                                   | too many results
            local function f() ('a'):gsub('a', f) end f()                                        | stack overflow
            local function f() coroutine.wrap(f)() end f()                                       | stack overflow
            assert(loadstring('return ' .. string.rep('(', 100000)))                             | too many syntax levels
            cmsgpack.unpack(string.rep('\\145', 100000))                                         | stack overflow
            cmsgpack.unpack(string.rep('\\1', 100000))                                           | stack overflow
            cmsgpack.unpack('\\129\\192\\1')                                                     | table index is nil
            struct.unpack(string.rep('b', 100000), string.rep('x', 100000))                      | too many results
            local j = cjson.new() j.decode_max_depth(1e9) j.decode(string.rep('[', 1000000))     | too many nested
            local t = {string.rep('x', 1000)} for i = 1, 60 do t = {t, t} end cjson.encode(t)    | not enough memory
            """)
    void recursionAndResultsAreBounded(String script, String error) {
        assertThat(node.call("EVAL", script, "0").text()).contains(error);
    }

    @Test
    void aTableThatHoldsItselfGivesAFiniteReply() {
        Resp reply = node.must("EVAL", "local t = {} t[1] = t t[2] = t return t", "0");
        while (reply.isAggregate()) {
            reply = reply.get(0);
        }
        assertThat(reply.text()).isEqualTo("ERR reached lua stack limit");
    }

    @Test
    void collectionsAtTheDeepestRecursionAndWhileLoadingDoNoHarm() {
        node.must("EVAL", """
                local function deep(n)
                  pcall(redis.call, 'echo', n .. string.rep('x', 300000))
                  pcall(deep, n + 1)
                end
                deep(1)
                """, "0");
        assertThat(node.must("EVAL", """
                local pieces = {'return ', '42'}
                return load(function() collectgarbage() return table.remove(pieces, 1) end, string.rep('n', 100))()
                """, "0").number()).isEqualTo(42);
    }
}
