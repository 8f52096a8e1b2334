package io.baton.server.admin;

import static io.baton.server.command.CommandFlag.ADMIN;
import static io.baton.server.command.CommandFlag.FAST;
import static io.baton.server.command.CommandFlag.LOADING;
import static io.baton.server.command.CommandFlag.NOSCRIPT;
import static io.baton.server.command.CommandFlag.NO_ASYNC_LOADING;
import static io.baton.server.command.CommandFlag.READONLY;
import static io.baton.server.command.CommandFlag.STALE;

import io.baton.server.command.AclCategory;
import io.baton.server.command.Call;
import io.baton.server.command.Command;
import io.baton.server.command.CommandException;
import io.baton.server.command.CommandFamily;
import io.baton.server.command.HelpSubcommand;
import io.baton.server.config.Config;
import io.baton.server.config.Setting;
import io.baton.server.node.Extensions;
import io.baton.server.node.Feature;
import io.baton.server.node.Info;
import java.util.List;

/** The commands for Redis Cluster and for modules, answered as by a Redis that has neither; and {@code LOLWUT}. */
public final class StandaloneCommands implements Feature {
    private final Config config;

    public StandaloneCommands(Config config) {
        this.config = config;
    }

    @Override
    public void install(Extensions node) {
        node.addCommands(commands());
        node.addInfo(Info.Section.MODULES, fields -> {});
        node.addInfo(Info.Section.CLUSTER, fields -> fields.add("cluster_enabled", false));
    }

    private List<Command> commands() {
        Setting<ProtectionLevel> modules = config.setting(ProtectionLevel.MODULES);
        return List.of(
                Command.named("cluster")
                        .summary("Answers that this is no cluster, whatever the subcommand.")
                        .in(CommandFamily.CLUSTER, "3.0.0")
                        .arity(-2)
                        .flags(STALE)
                        .runs(StandaloneCommands::noCluster),
                Command.named("readonly")
                        .summary("Answers that this is no cluster.")
                        .in(CommandFamily.CLUSTER, "3.0.0")
                        .arity(1)
                        .flags(LOADING, STALE, FAST)
                        .categories(AclCategory.CONNECTION)
                        .runs(StandaloneCommands::noCluster),
                Command.named("readwrite")
                        .summary("Answers that this is no cluster.")
                        .in(CommandFamily.CLUSTER, "3.0.0")
                        .arity(1)
                        .flags(LOADING, STALE, FAST)
                        .categories(AclCategory.CONNECTION)
                        .runs(StandaloneCommands::noCluster),
                Command.named("asking")
                        .summary("Answers that this is no cluster.")
                        .in(CommandFamily.CLUSTER, "3.0.0")
                        .arity(1)
                        .flags(FAST)
                        .categories(AclCategory.CONNECTION)
                        .runs(StandaloneCommands::noCluster),
                Command.named("module")
                        .summary("Redis's modules, which Baton cannot load.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(-2)
                        .container(),
                Command.named("module|list")
                        .summary("Returns no modules.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .arity(2)
                        .flags(ADMIN, NOSCRIPT)
                        .tips("nondeterministic_output_order")
                        .runs(call -> call.reply().array(0)),
                Command.named("module|load")
                        .summary("Fails.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .syntax("path [arg...]")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                        .runs(call -> refuse(
                                call, modules, "Error loading the extension: Baton cannot load Redis's modules.")),
                Command.named("module|loadex")
                        .summary("Fails.")
                        .in(CommandFamily.SERVER, "7.0.0")
                        .syntax("path [CONFIG=configs(name value)...!] [ARGS=args(arg)...]")
                        .arity(-3)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                        .runs(call -> refuse(
                                call, modules, "Error loading the extension: Baton cannot load Redis's modules.")),
                Command.named("module|unload")
                        .summary("Fails.")
                        .in(CommandFamily.SERVER, "4.0.0")
                        .syntax("name")
                        .arity(3)
                        .flags(ADMIN, NOSCRIPT, NO_ASYNC_LOADING)
                        .runs(call -> refuse(call, modules, "Error unloading module: no such module with that name")),
                Command.named("module|help")
                        .summary("Lists the subcommands.")
                        .in(CommandFamily.SERVER, "5.0.0")
                        .arity(2)
                        .flags(LOADING, STALE)
                        .runs(HelpSubcommand::reply),
                Command.named("lolwut")
                        .summary("Returns the version.")
                        .in(CommandFamily.SERVER, "5.0.0")
                        .syntax("[VERSION=version:int]")
                        .arity(-1)
                        .flags(READONLY, FAST)
                        .runs(StandaloneCommands::version));
    }

    private static void noCluster(Call call) {
        throw CommandException.error("This instance has cluster support disabled");
    }

    private static void refuse(Call call, Setting<ProtectionLevel> modules, String error) {
        throw modules.get().allows(call.client())
                ? CommandException.error(error)
                : new CommandException(ProtectionLevel.refusal("MODULE"));
    }

    private static void version(Call call) {
        if (call.size() >= 3 && call.is(1, "version")) {
            call.integer(2);
        }
        call.reply().verbatim("Redis ver. " + call.compatibility().version() + "\n");
    }
}
