package io.baton.server.sentinel;

import io.baton.protocol.Bytes;
import io.baton.protocol.Decimal;
import io.baton.sentinel.Sentinel;
import io.baton.sentinel.config.CrashPoint;
import io.baton.sentinel.config.Period;
import io.baton.server.command.Call;
import io.baton.server.command.CommandException;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The subcommands {@code SENTINEL DEBUG} and {@code SIMULATE-FAILURE}, whose effects are not saved. */
final class DebugSubcommands {
    private static final Logger LOG = LoggerFactory.getLogger(DebugSubcommands.class);

    private final Sentinel sentinel;

    DebugSubcommands(Sentinel sentinel) {
        this.sentinel = sentinel;
    }

    void debug(Call call) {
        if (call.size() == 2) {
            call.reply().map(Period.values().length);
            Stream.of(Period.values())
                    .forEach(period -> call.reply().bulk(period.label()).bulk(sentinel.get(period)));
            return;
        }
        Map<Period, Long> changes = new EnumMap<>(Period.class);
        for (int i = 2; i < call.size(); i += 2) {
            Bytes name = call.argument(i);
            Period period = Stream.of(Period.values())
                    .filter(each -> name.is(each.label()))
                    .findFirst()
                    .orElse(null);
            if (period == null || i + 1 == call.size()) {
                throw ChangeSubcommands.unknownOption(call, i, "DEBUG");
            }
            long millis = Decimal.parse(call.argument(i + 1));
            if (millis <= 0) {
                throw ChangeSubcommands.invalidArgument(call, i, "DEBUG");
            }
            changes.put(period, millis);
        }
        changes.forEach(sentinel::set);
        call.reply().ok();
    }

    void simulateFailure(Call call) {
        Set<CrashPoint> points = EnumSet.noneOf(CrashPoint.class);
        boolean wantsHelp = false;
        for (int i = 2; i < call.size(); i++) {
            if (call.is(i, "crash-after-election")) {
                points.add(CrashPoint.AFTER_ELECTION);
            } else if (call.is(i, "crash-after-promotion")) {
                points.add(CrashPoint.AFTER_PROMOTION);
            } else if (call.is(i, "help")) {
                wantsHelp = true;
            } else {
                throw CommandException.error("Unknown failure simulation specified");
            }
        }
        sentinel.crashAt(points);
        points.forEach(point -> LOG.warn("Failure simulation: this Sentinel will crash at {}", point));
        if (wantsHelp) {
            call.reply().array(2).bulk("crash-after-election").bulk("crash-after-promotion");
        } else {
            call.reply().ok();
        }
    }
}
