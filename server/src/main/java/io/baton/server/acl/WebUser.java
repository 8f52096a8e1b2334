package io.baton.server.acl;

import io.baton.protocol.Address;
import io.baton.protocol.resp.Request;
import io.baton.server.command.CommandTable;

/** The ACL user of an HTTP request. It may see and do what the equivalent commands would let it. */
public final class WebUser {
    static final String CONTEXT = "http";

    private final User user;
    private final Address address;
    private final CommandTable table;
    private final AclLog log;

    WebUser(User user, Address address, CommandTable table, AclLog log) {
        this.user = user;
        this.address = address;
        this.table = table;
        this.log = log;
    }

    public String name() {
        return user.name;
    }

    /** Whether the user may run the command; a refusal is not logged. A renamed command is allowed to nobody. */
    public boolean may(Request request) {
        CommandTable.Row row = table.find(request);
        return row != null && user.rights.check(row.command(), request) == null;
    }

    /** Like {@link #may}, but a refusal goes to {@code ACL LOG}. */
    public boolean attempts(Request request) {
        CommandTable.Row row = table.find(request);
        if (row == null) {
            return false;
        }
        Denial denial = user.rights.check(row.command(), request);
        if (denial != null) {
            log.add("addr=" + address, denial.reason().label(), CONTEXT, denial.object(row.command(), request), name());
        }
        return denial == null;
    }
}
