package io.baton.server.acl;

import java.util.Set;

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
                    "trimslots clusterscan cluster|migration cluster|myshardid cluster|slot-stats cluster|syncslots",
                    "cluster|cancelslotmigrations cluster|flushslot cluster|getslotmigrations cluster|migrateslots",
                    "@json @search @timeseries @bloom @cuckoo @cms @topk @tdigest")
            .split(" "));

    private AbsentCommands() {}

    static boolean contains(String name) {
        return NAMES.contains(name);
    }
}
