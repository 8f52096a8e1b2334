package io.baton.server.acl;

import java.util.Set;
import java.util.regex.Pattern;

/**
 * The commands and categories of other servers that Baton lacks. A rule about one allows or refuses nothing here, and is
 * kept for the way back.
 */
final class AbsentCommands {
    private static final Set<String> NAMES = Set.of(String.join(
                    " ",
                    "post host: stralgo",
                    "hotkeys hotkeys|get hotkeys|help hotkeys|reset hotkeys|start hotkeys|stop",
                    "vadd vcard vdim vemb vgetattr vinfo vismember vlinks vrandmember vrange vrem vsetattr vsim",
                    "@array arcount ardel ardelrange arget argetrange argrep arinfo arinsert arlastitems arlen armget armset",
                    "arnext arop arring arscan arseek arset",
                    "trimslots clusterscan",
                    // Redis's sentinel has these, and Baton's does not.
                    "client|caching client|getredir client|tracking client|trackinginfo",
                    "@json @search @timeseries @bloom @cuckoo @cms @topk @tdigest")
            .split(" "));

    private static final Set<String> OF_CLUSTER = Set.of(String.join(
                    " ",
                    "addslots addslotsrange bumpepoch cancelslotmigrations count-failure-reports countkeysinslot delslots",
                    "delslotsrange failover flushslot flushslots forget getkeysinslot getslotmigrations help info keyslot",
                    "links meet migrateslots migration myid myshardid nodes replicas replicate reset saveconfig",
                    "set-config-epoch setslot shards slaves slot-stats slots syncslots")
            .split(" "));
    /** Those that Redis 8 ships with. */
    private static final Pattern OF_MODULES = Pattern.compile("(?:json|_?ft|ts|bf|cf|cms|topk|tdigest)\\.[a-z_|]+");

    private static final String CLUSTER = "cluster|";

    private AbsentCommands() {}

    static boolean contains(String name) {
        return NAMES.contains(name)
                || OF_MODULES.matcher(name).matches()
                || (name.startsWith(CLUSTER) && OF_CLUSTER.contains(name.substring(CLUSTER.length())));
    }
}
