package io.baton.server.script;

import io.baton.protocol.Bytes;
import io.baton.protocol.resp.ByteQueue;
import io.baton.protocol.resp.Request;
import io.baton.protocol.resp.RespWriter;
import io.baton.server.client.Client;
import io.baton.server.client.ClientFlag;
import io.baton.server.command.Call;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.CommandFlag;
import io.baton.server.command.CommandTable;
import io.baton.server.command.Effects;
import io.baton.server.command.Gate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Runs the commands that a script gives to {@code redis.call}, after the checks that apply within a script. */
final class RedisCalls {
    private final ScriptContext context;
    private final LongSupplier memoryLimit;
    private ByteQueue replyBytes;
    private RespWriter replyWriter;
    private boolean allowsAnyCommand;

    RedisCalls(ScriptContext context, LongSupplier memoryLimit) {
        this.memoryLimit = memoryLimit;
        this.context = context;
        replyBytes = new ByteQueue(context.outbox().pool(), this::requireRoom);
        replyWriter = new RespWriter(replyBytes);
    }

    /** Lets scripts run the commands that are not meant for them, or not. */
    void allowAnyCommand(boolean allows) {
        allowsAnyCommand = allows;
    }

    /** Pushes the reply. An error is raised, or else pushed like any other reply. */
    int call(ScriptRun run, LuaStack stack, boolean raises) {
        String abortedWith = run.checkpoint();
        if (abortedWith != null) {
            throw LuaError.reply(abortedWith);
        }
        Bytes reply;
        try {
            reply = execute(run, requestOn(stack));
        } catch (LuaError refusal) {
            if (raises) {
                throw refusal;
            }
            stack.pushRecord("err", Bytes.of(refusal.text()));
            return 1;
        }
        stack.truncate(0);
        new ReplyReader(stack, reply).pushNext();
        if (raises && reply.at(0) == '-') {
            throw LuaError.pushed();
        }
        return 1;
    }

    /** {@code redis.acl_check_cmd}. */
    int checkPermission(ScriptRun run, LuaStack stack) {
        Request request = requestOn(stack);
        CommandTable.Row row = context.table().find(request);
        if (row == null) {
            throw LuaError.reply("ERR Invalid command passed to redis.acl_check_cmd()");
        }
        stack.push(context.permissions().allows(run.call.client(), row.command(), request));
        return 1;
    }

    private Bytes execute(ScriptRun run, Request request) {
        CommandTable.Row row = context.table().find(request);
        if (row == null) {
            throw LuaError.reply("ERR Unknown Redis command called from script");
        }
        Client client = run.call.client();
        boolean wasClosing = client.is(ClientFlag.CLOSE_AFTER_REPLY);
        replyBytes.clear();
        replyWriter.useResp3(run.speaksResp3);
        context.calls().effects().confineTo(run.reach);
        try {
            runIfAdmitted(run, context.runner().prepare(client, row, request, replyWriter));
        } finally {
            context.calls().effects().confineTo(Effects.Reach.EVERYWHERE);
        }
        if (replyBytes.isDropping()) {
            replyBytes = new ByteQueue(context.outbox().pool(), this::requireRoom);
            replyWriter = new RespWriter(replyBytes);
            throw LuaError.of("not enough memory");
        }
        if (client.is(ClientFlag.CLOSE_AFTER_REPLY) && !wasClosing) {
            // The command broke off, and its reply may be half written.
            replyBytes.clear();
            throw LuaError.reply("ERR The command broke off, as for want of memory; see the server's log");
        }
        return replyBytes.take();
    }

    /** It breaks the command off, because some would otherwise go on without end. */
    private boolean requireRoom(long moreBytes) {
        if (replyBytes.size() + moreBytes > memoryLimit.getAsLong()) {
            throw new OutOfMemoryError("a reply is too large for Lua");
        }
        return true;
    }

    private void runIfAdmitted(ScriptRun run, Call call) {
        String refusal = refusal(run, call);
        if (refusal == null) {
            run.hasWritten |= call.has(CommandFlag.WRITE);
            context.runner().run(call);
        } else {
            call.reject(refusal);
        }
    }

    /** In a script it answers at once. */
    private static boolean onlyWaits(Call call) {
        return call.has(CommandFlag.BLOCKING) || call.command().name().startsWith("wait");
    }

    private @Nullable String refusal(ScriptRun run, Call call) {
        if (!call.command().acceptsWordCount(call.size())) {
            return "ERR Wrong number of args calling Redis command from script";
        }
        // An interpreter runs one script at a time, whatever a test has allowed.
        if (call.has(CommandFlag.NOSCRIPT)
                && !(call.compatibility().is74() && onlyWaits(call))
                && (!allowsAnyCommand || call.command().docs().group() == CommandFamily.SCRIPTING)) {
            return "ERR This Redis command is not allowed from script";
        }
        if (call.client().is(ClientFlag.REPLAYS)) {
            return null;
        }
        if (context.gates().refusalAt(Gate.Stage.STALE, call) != null) {
            return "ERR Can not execute the command on a stale replica";
        }
        String denial = context.permissions().refusalInScript(call);
        if (denial != null) {
            return denial;
        }
        if (run.isReadOnly && (call.has(CommandFlag.WRITE) || call.has(CommandFlag.MAY_REPLICATE))) {
            return "ERR Write commands are not allowed from read-only scripts.";
        }
        // Refusing a later write would leave the script half done.
        return call.has(CommandFlag.WRITE) && !run.hasWritten ? refusalOfFirstWrite(run, call) : null;
    }

    private @Nullable String refusalOfFirstWrite(ScriptRun run, Call call) {
        String refusal = context.gates().refusalAt(Gate.Stage.OF_WRITES, call);
        // A script with flags met the memory gate before it began, or is exempt from it.
        return refusal != null || run.program.flags() != null
                ? refusal
                : context.gates().refusalAt(Gate.Stage.MEMORY, call);
    }

    private Request requestOn(LuaStack stack) {
        int count = stack.size();
        if (count == 0) {
            throw LuaError.reply("ERR Please specify at least one argument for this redis lib call");
        }
        List<Bytes> words = new ArrayList<>(count);
        for (int i = 1; i <= count; i++) {
            words.add(
                    switch (stack.type(i)) {
                        case STRING -> stack.bytes(i);
                        case NUMBER -> Bytes.of(context.calls().compatibility().spell(stack.number(i)));
                        default ->
                            throw LuaError.reply("ERR Lua redis lib command arguments must be strings or integers");
                    });
        }
        return Request.of(words);
    }
}
