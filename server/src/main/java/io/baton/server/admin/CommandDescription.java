package io.baton.server.admin;

import io.baton.protocol.resp.RespWriter;
import io.baton.server.command.Command;
import io.baton.server.command.CommandTable;
import io.baton.server.command.KeyFlag;
import io.baton.server.command.KeySpec;
import io.baton.server.command.Parameter;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.stream.Stream;

/** Writes a command's declaration as {@code COMMAND INFO} and {@code COMMAND DOCS} show it. */
final class CommandDescription {
    private CommandDescription() {}

    static void writeInfo(RespWriter reply, CommandTable.Row row) {
        Command command = row.command();
        reply.array(10).bulk(command.name()).integer(command.arity());
        writeLabels(reply, command.listedFlags(), flag -> flag.name().toLowerCase(Locale.ROOT));
        writeKeyRange(reply, command.keySpecs());
        writeLabels(reply, command.categories(), category -> "@" + category.label());
        reply.set(command.tips().size());
        command.tips().forEach(reply::bulk);
        reply.set(command.keySpecs().size());
        command.keySpecs().forEach(spec -> writeKeySpec(reply, spec));
        Collection<CommandTable.Row> subcommands = row.subcommands().rows();
        if (subcommands.isEmpty()) {
            reply.set(0);
        } else {
            reply.array(subcommands.size());
            subcommands.forEach(subcommand -> writeInfo(reply, subcommand));
        }
    }

    static void writeDocs(RespWriter reply, Collection<CommandTable.Row> rows) {
        reply.map(rows.size());
        rows.forEach(row -> writeDocs(reply.bulk(row.command().name()), row));
    }

    static <T> void writeLabels(RespWriter reply, Collection<T> values, Function<T, String> label) {
        reply.set(values.size());
        values.forEach(value -> reply.status(label.apply(value)));
    }

    /** The first key, the last and the step, as clients before key specifications expect: as many as form one range. */
    private static void writeKeyRange(RespWriter reply, List<KeySpec> specs) {
        int first = 0;
        int last = 0;
        int step = 0;
        for (KeySpec spec : specs) {
            if (spec.start() instanceof KeySpec.Index start
                    && spec.extent() instanceof KeySpec.Range range
                    && (first == 0 || (start.index() == last + 1 && range.step() == 1))) {
                first = first == 0 ? start.index() : first;
                last = range.last() < 0 ? range.last() : start.index() + range.last();
                step = range.step();
            }
        }
        reply.integer(first).integer(last).integer(step);
    }

    private static void writeKeySpec(RespWriter reply, KeySpec spec) {
        writeLabels(reply.map(3).bulk("flags"), spec.flags(), KeyFlag::label);
        reply.bulk("begin_search");
        if (spec.start() instanceof KeySpec.Index start) {
            writeKind(reply, "index", 1).bulk("index").integer(start.index());
        } else if (spec.start() instanceof KeySpec.Keyword start) {
            writeKind(reply, "keyword", 2)
                    .bulk("keyword")
                    .bulk(start.keyword())
                    .bulk("startfrom")
                    .integer(start.from());
        } else {
            writeKind(reply, "unknown", 0);
        }
        reply.bulk("find_keys");
        if (spec.extent() instanceof KeySpec.Range range) {
            writeKind(reply, "range", 3).bulk("lastkey").integer(range.last());
            reply.bulk("keystep").integer(range.step()).bulk("limit").integer(range.limit());
        } else if (spec.extent() instanceof KeySpec.Counted counted) {
            writeKind(reply, "keynum", 3).bulk("keynumidx").integer(0);
            reply.bulk("firstkey").integer(1).bulk("keystep").integer(counted.step());
        } else {
            writeKind(reply, "unknown", 0);
        }
    }

    private static RespWriter writeKind(RespWriter reply, String kind, int details) {
        return reply.map(2).bulk("type").bulk(kind).bulk("spec").map(details);
    }

    private static void writeDocs(RespWriter reply, CommandTable.Row row) {
        Command.Docs docs = row.command().docs();
        boolean deprecated = !docs.deprecatedSince().isEmpty();
        List<Parameter> parameters = Parameter.parse(docs.syntax());
        Collection<CommandTable.Row> subcommands = row.subcommands().rows();
        reply.map(3L
                + (deprecated ? 3 : docs.internal() ? 1 : 0)
                + (parameters.isEmpty() ? 0 : 1)
                + (subcommands.isEmpty() ? 0 : 1));
        reply.bulk("summary")
                .bulk(docs.summary())
                .bulk("since")
                .bulk(docs.since())
                .bulk("group")
                .bulk(docs.group().label());
        if (deprecated) {
            reply.bulk("doc_flags").set(1).status("deprecated");
            reply.bulk("deprecated_since")
                    .bulk(docs.deprecatedSince())
                    .bulk("replaced_by")
                    .bulk(docs.replacedBy());
        } else if (docs.internal()) {
            reply.bulk("doc_flags").set(1).status("syscmd");
        }
        writeParameters(reply, parameters);
        if (!subcommands.isEmpty()) {
            writeDocs(reply.bulk("subcommands"), subcommands);
        }
    }

    private static void writeParameters(RespWriter reply, List<Parameter> parameters) {
        if (parameters.isEmpty()) {
            return;
        }
        reply.bulk("arguments").array(parameters.size());
        for (Parameter parameter : parameters) {
            String token = parameter.token();
            reply.map(2
                    + Stream.of(
                                    parameter.keySpec() >= 0,
                                    token != null,
                                    !parameter.flags().isEmpty(),
                                    !parameter.children().isEmpty())
                            .filter(present -> present)
                            .count());
            reply.bulk("name").bulk(parameter.name()).bulk("type").bulk(parameter.type());
            if (parameter.keySpec() >= 0) {
                reply.bulk("key_spec_index").integer(parameter.keySpec());
            }
            if (token != null) {
                reply.bulk("token").bulk(token);
            }
            if (!parameter.flags().isEmpty()) {
                writeLabels(reply.bulk("flags"), parameter.flags(), flag -> flag);
            }
            writeParameters(reply, parameter.children());
        }
    }
}
