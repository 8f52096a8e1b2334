package io.baton.it.server;

import static io.baton.it.harness.Implementation.BATON;
import static io.baton.it.harness.Implementation.REDIS;
import static org.assertj.core.api.Assertions.assertThat;

import io.baton.it.harness.Node;
import io.baton.it.harness.Nodes;
import io.baton.it.harness.RespClient;
import io.baton.server.harness.Resp;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Users and their rights behave as Redis's do, and last across restarts. */
class AclIT {
    @RegisterExtension
    static final Nodes NODES = new Nodes();

    private static Node baton;
    private static Node redis;

    @BeforeAll
    static void start() {
        String[] renames = {"rename-command lolwut \"\"", "rename-command strlen Length"};
        baton = NODES.server(BATON, renames);
        redis = NODES.server(REDIS, renames);
    }

    /** A step that begins with > is sent by a second client. */
    @ParameterizedTest
    @ValueSource(
            strings = {
                "ACL SETUSER u on >p ~a* %R~b %W~c &c +get (+set ~x);ACL LIST;ACL GETUSER u;HELLO 3;ACL GETUSER u;ACL GETUSER v;ACL USERS",
                "ACL SETUSER u +@all -@dangerous;ACL LIST;ACL SETUSER u reset +@hash +@string -get;ACL LIST;ACL SETUSER u reset +@read +@fast -@slow;ACL LIST",
                "ACL SETUSER u +config -config|set;ACL LIST;ACL SETUSER u reset +select|0;ACL LIST;ACL DRYRUN u SELECT 0;ACL DRYRUN u SELECT 1",
                "ACL SETUSER u +config|x;ACL SETUSER u +config|get|a;ACL SETUSER u +get|;ACL SETUSER u -get|a;ACL SETUSER u ~* ~a;ACL SETUSER u &* &a;ACL SETUSER u #a;ACL SETUSER u %~a;ACL SETUSER u (+get;ACL SETUSER u (on);ACL SETUSER u +@x;ACL USERS",
                "ACL CAT;ACL CAT x;ACL CAT a b;ACL GENPASS 0;ACL LOG x;ACL LOAD;ACL SAVE;ACL DELUSER default;ACL DRYRUN v GET a;ACL DRYRUN default x;ACL DRYRUN default GET",
                "ACL SETUSER u >p +@all;>AUTH u p;ACL SETUSER u on;>AUTH u q;>AUTH u p;>ACL WHOAMI;>AUTH v p;>ACL WHOAMI;>RESET;>ACL WHOAMI;ACL LOG",
                "ACL SETUSER u on nopass +@all -config ~k &c*;>AUTH u x;>GET k;>MGET k j;>GET j;>CONFIG GET x;>PUBLISH d m;>PSUBSCRIBE cd*;>SPUBLISH c m;>SORT k BY x;>SORT k BY x*;>SORT k GET #;ACL LOG",
                "ACL SETUSER u on nopass +@all ~k;>AUTH u x;>MULTI;>GET j;>EXEC;>MULTI;>GET k;>PING;ACL SETUSER u resetkeys;>EXEC;ACL LOG",
                "ACL SETUSER u +@all %R~r %W~w ~b;ACL DRYRUN u SET w 1;ACL DRYRUN u SET w 1 GET;ACL DRYRUN u COPY r w;ACL DRYRUN u COPY w r;ACL DRYRUN u LPOP w;ACL DRYRUN u EXISTS w;ACL DRYRUN u BITFIELD r GET u1 0;ACL DRYRUN u SORT r STORE r;ACL DRYRUN u ZUNION 3 x;ACL DRYRUN u XREAD STREAMS r w 0 0",
                "ACL SETUSER u +@all ~b;ACL DRYRUN u GEORADIUS b 0 0 1 m STORE b STOREDIST x;ACL DRYRUN u MIGRATE h 1 x 0 1;ACL DRYRUN u SORT b STORE b STORE x;ACL DRYRUN u WATCH x;ACL DRYRUN u OBJECT ENCODING x",
                "ACL SETUSER u (+get ~a) (+mget ~a) (+mget ~b);ACL DRYRUN u MGET a b;ACL DRYRUN u GET b;ACL DRYRUN u MGET b;ACL SETUSER u clearselectors;ACL LIST",
                "ACL SETUSER u on nopass +@all &a &b;>AUTH u x;>SUBSCRIBE a;ACL SETUSER u resetchannels &a;PUBSUB NUMSUB a;ACL SETUSER u resetchannels;CLIENT KILL USER u;CLIENT KILL USER v",
                "ACL SETUSER u on nopass +@all;>AUTH u x;CLIENT KILL USER u;AUTH u x;ACL DELUSER u v",
                "CONFIG SET requirepass p;ACL GETUSER default;>RESET;>PING;>AUTH p;ACL SETUSER default nopass off;>RESET;>PING;>AUTH default p;ACL SETUSER default on;CONFIG SET requirepass  acllog-max-len 128",
                "CONFIG SET acl-pubsub-default allchannels;ACL SETUSER u (+get);ACL LIST;CONFIG SET acl-pubsub-default resetchannels",
                "LOLWUT;STRLEN a;length a;ACL SETUSER u +strlen ~*;ACL DRYRUN u LENGTH a;ACL SETUSER u +length",
            })
    void answersAsRedisDoes(String story) {
        assertThat(play(baton, story)).isEqualTo(play(redis, story));
    }

    @Test
    void rewrittenUsersOpenInRedisAndInBaton() throws IOException {
        Path included = Files.writeString(NODES.folder().resolve("users.conf"), "user kept on >k\nuser changed on\n");
        Node node = NODES.server(BATON, "include " + included, "user gone on");
        node.must("ACL", "SETUSER", "app", "on", ">p", "~\"quoted'", "+select|1", "(+get %R~a)");
        node.must("ACL", "DELUSER", "gone");
        node.must("CONFIG", "REWRITE");
        Node reference = NODES.server(
                REDIS,
                Files.readAllLines(node.configFile()).stream()
                        .filter(line -> line.startsWith("user "))
                        .toArray(String[]::new));
        assertThat(reference.must("ACL", "GETUSER", "app")).isEqualTo(node.must("ACL", "GETUSER", "app"));

        node.must("ACL", "SETUSER", "changed", "+ping");
        node.must("CONFIG", "REWRITE");
        Resp before = node.must("ACL", "LIST");

        assertThat(node.restart().must("ACL", "LIST")).isEqualTo(before);
    }

    private static List<String> play(Node node, String story) {
        node.must("ACL", "DELUSER", "u");
        node.must("ACL", "LOG", "RESET");
        List<String> transcript = new ArrayList<>();
        try (RespClient first = node.connect();
                RespClient second = node.connect()) {
            for (String step : story.split(";", -1)) {
                Resp reply = (step.startsWith(">") ? second : first)
                        .call(step.replaceFirst("^>", "").split(" ", -1));
                transcript.add(step + " -> " + comparable(step, reply));
            }
        }
        return transcript;
    }

    private static Object comparable(String step, Resp reply) {
        return switch (step) {
            case "HELLO 3" -> reply.type();
            // The last two fields are an age and an address.
            case "ACL LOG" ->
                reply.elements().stream()
                        .map(entry -> entry.elements().subList(0, 10))
                        .toList();
            default -> reply;
        };
    }
}
