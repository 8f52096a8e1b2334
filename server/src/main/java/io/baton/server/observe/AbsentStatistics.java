package io.baton.server.observe;

import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import java.util.List;

/** The fields of {@code INFO stats} that count something which Baton does not do.  */
public final class AbsentStatistics implements Feature {
    private static final List<String> FIELDS = List.of(

            // The store compacts its own slabs; there is no allocator to defragment.
            "active_defrag_hits",
            "active_defrag_misses",
            "active_defrag_key_hits",
            "active_defrag_key_misses",
            "total_active_defrag_time",
            "current_active_defrag_time",
            // Payloads are decoded in full, never kept packed and checked apart.
            "dump_payload_sanitizations",
            // Reply buffers have one size.
            "reply_buffer_shrinks",
            "reply_buffer_expands");

    @Override
    public void install(Extensions node) {
        node.addInfo(Info.Section.STATS, fields -> FIELDS.forEach(name -> fields.add(name, 0)));
    }
}
