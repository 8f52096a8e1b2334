package io.baton.server.sentinel;

import static java.util.Objects.requireNonNull;

import io.baton.platform.Dialer;
import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.protocol.Address;
import io.baton.protocol.Bytes;
import io.baton.protocol.Hosts;
import io.baton.protocol.resp.RespWriter;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.config.GlobalOption;
import io.baton.sentinel.config.GroupOption;
import io.baton.sentinel.config.GroupSettings;
import io.baton.sentinel.failover.FailoverRequest;
import io.baton.sentinel.group.SentinelRefusal;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import io.baton.server.command.Glob;
import io.baton.server.command.LateReply;
import io.baton.server.config.Config;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subcommands of {@code SENTINEL} that change its state. They reply once the change is on disk. */
final class ChangeSubcommands {
    private static final Logger LOG = LoggerFactory.getLogger(ChangeSubcommands.class);
    private static final String INVALID_HOST = "ERR Invalid IP address or hostname specified";

    /** An option and its new value or, without an option, a command and its new name. */
    private record Assignment(@Nullable GroupOption option, String name, String value) {
        GroupSettings applyTo(GroupSettings settings) {
            return option == null ? settings.withRenamed(name, value) : settings.with(option, value);
        }

        String describe() {
            String shown = option == GroupOption.AUTH_PASS ? "******" : value;
            return (option == null ? "rename-command " : "") + name + " " + shown;
        }
    }

    private final Disk disk;
    private final Sentinel sentinel;
    private final Config config;
    private final EventLoop loop;
    private final Dialer dialer;

    ChangeSubcommands(Sentinel sentinel, Config config, EventLoop loop, Dialer dialer, Disk disk) {
        this.disk = disk;
        this.sentinel = sentinel;
        this.config = config;
        this.loop = loop;
        this.dialer = dialer;
    }

    void monitor(Call call) {
        long quorum = call.integer(5, "Invalid quorum");
        call.integer(4, "Invalid port");
        if (quorum <= 0) {
            throw CommandException.error("Quorum must be 1 or greater.");
        }
        String name = call.text(2);
        var master = new Address(call.text(3), (int) call.integer(4, 0, 65_535, "Invalid port number."));
        boolean mayResolve = sentinel.get(GlobalOption.RESOLVE_HOSTNAMES).equals("yes");
        if (!Hosts.isWellFormed(master.host()) || !(mayResolve || Hosts.isIpAddress(master.host()))) {
            throw new CommandException(INVALID_HOST);
        }
        var reply = new LateReply(call);
        dialer.resolve(master.host(), ips -> {
            if (ips.isEmpty()) {
                reply.send(writer -> writer.error(INVALID_HOST));
            } else {
                change(reply, () -> sentinel.monitor(name, master, quorum));
            }
        });
    }

    void remove(Call call) {
        sentinel.remove(call.text(2));
        replyWhenSaved(new LateReply(call), RespWriter::ok);
    }

    void reset(Call call) {
        int count = sentinel.reset(name -> Glob.matches(call.argument(2), Bytes.of(name)));
        replyWhenSaved(new LateReply(call), writer -> writer.integer(count));
    }

    void flush(Call call) {
        sentinel.save();
        replyWhenSaved(new LateReply(call), RespWriter::ok);
    }

    void forget(Call call) {
        String name = call.text(2);
        switch (call.size()) {
            case 3 -> {
                int count = sentinel.forgetDead(name);
                replyWhenSaved(new LateReply(call), writer -> writer.integer(count));
                return;
            }
            case 4 -> sentinel.forget(name, call.text(3));
            case 5 -> sentinel.forget(name, address(call, 3));
            default -> throw CommandException.wrongArity("sentinel|forget");
        }
        replyWhenSaved(new LateReply(call), RespWriter::ok);
    }

    void failOver(Call call) {
        boolean isCoordinated = false;
        Address target = null;
        int next = 3;
        while (next < call.size()) {
            if (call.is(next, "coordinated")) {
                isCoordinated = true;
                next++;
            } else if (call.is(next, "to") && next + 2 < call.size()) {
                target = address(call, next + 1);
                next += 3;
            } else {
                throw CommandException.wrongArity("sentinel|failover");
            }
        }
        sentinel.failOver(call.text(2), new FailoverRequest(isCoordinated, target));
        LOG.warn("Executing user requested FAILOVER of '{}'", call.text(2));
        call.reply().ok();
    }

    void set(Call call) {
        String name = call.text(2);
        sentinel.settings(name);
        List<Assignment> assignments = parseAssignments(call);
        Map<GroupOption, Path> scripts = new EnumMap<>(GroupOption.class);
        for (Assignment assignment : assignments) {
            GroupOption option = assignment.option();
            if (option != null && option.isScript() && !assignment.value().isEmpty()) {
                scripts.put(option, config.path(assignment.value()));
            }
        }
        var reply = new LateReply(call);
        if (scripts.isEmpty()) {
            change(reply, () -> assign(name, assignments));
            return;
        }
        loop.offload(
                () -> scripts.entrySet().stream()
                        .filter(script -> !SentinelStateFile.isExecutable(disk, script.getValue()))
                        .map(Map.Entry::getKey)
                        .findFirst(),
                missing -> missing.ifPresentOrElse(
                        script -> reply.send(writer -> writer.error("ERR " + SentinelStateFile.notExecutable(script))),
                        () -> change(reply, () -> assign(name, assignments))),
                failure -> reply.send(writer -> writer.error("ERR " + failure.getMessage())));
    }

    static CommandException unknownOption(Call call, int index, String subcommand) {
        return CommandException.error(
                "Unknown option or number of arguments for SENTINEL " + subcommand + " '" + excerpt(call, index) + "'");
    }

    /** For the value after the option at {@code index}. */
    static CommandException invalidArgument(Call call, int index, String subcommand) {
        return CommandException.error("Invalid argument '" + excerpt(call, index + 1) + "' for SENTINEL " + subcommand
                + " '" + excerpt(call, index) + "'");
    }

    private List<Assignment> parseAssignments(Call call) {
        List<Assignment> assignments = new ArrayList<>();
        int next = 3;
        while (next < call.size()) {
            GroupOption option = GroupOption.named(call.text(next));
            if (call.is(next, "rename-command") && next + 2 < call.size()) {
                if (call.argument(next + 1).isEmpty() || call.argument(next + 2).isEmpty()) {
                    throw CommandException.error("Invalid argument '' for SENTINEL SET 'rename-command'");
                }
                assignments.add(new Assignment(null, call.text(next + 1), call.text(next + 2)));
                next += 3;
            } else if (option != null && next + 1 < call.size()) {
                requireAllowed(call, next, option);
                assignments.add(new Assignment(option, option.label(), call.text(next + 1)));
                next += 2;
            } else {
                throw unknownOption(call, next, "SET");
            }
        }
        return assignments;
    }

    private void requireAllowed(Call call, int index, GroupOption option) {
        if (option.isScript()
                && sentinel.get(GlobalOption.DENY_SCRIPTS_RECONFIG).equals("yes")) {
            throw CommandException.error("Reconfiguration of scripts path is denied for security reasons. Check the"
                    + " deny-scripts-reconfig configuration directive in your Sentinel configuration");
        }
        // Redis takes a parallel-syncs of 0 from a file, but not from a client.
        if (!option.accepts(call.text(index + 1))
                || (option == GroupOption.PARALLEL_SYNCS && call.is(index + 1, "0"))) {
            throw invalidArgument(call, index, "SET");
        }
    }

    private void assign(String name, List<Assignment> assignments) {
        GroupSettings settings = sentinel.settings(name);
        for (Assignment assignment : assignments) {
            settings = assignment.applyTo(settings);
        }
        sentinel.change(
                name, settings, assignments.stream().map(Assignment::describe).toList());
    }

    private void change(LateReply reply, Runnable change) {
        try {
            change.run();
            replyWhenSaved(reply, RespWriter::ok);
        } catch (SentinelRefusal refusal) {
            reply.send(writer -> writer.error(requireNonNull(refusal.getMessage())));
        }
    }

    void replyWhenSaved(LateReply reply, Consumer<RespWriter> success) {
        // Never within the command that is being blocked.
        sentinel.whenSaved(failure -> loop.execute(() -> reply.send(
                failure == null
                        ? success
                        : writer -> writer.error("ERR Failed to save config file. Check server logs."))));
    }

    private static Address address(Call call, int index) {
        return new Address(call.text(index), (int) call.integer(index + 1, 0, 65_535, "Invalid port"));
    }

    private static String excerpt(Call call, int index) {
        return CommandException.excerpt(call.argument(index));
    }
}
