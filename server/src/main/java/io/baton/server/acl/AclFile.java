package io.baton.server.acl;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.baton.platform.Disk;
import io.baton.platform.EventLoop;
import io.baton.platform.disk.DiskErrors;
import io.baton.platform.disk.SettingsFile;
import io.baton.server.config.ConfigException;
import io.baton.server.config.ConfigText;
import io.baton.server.config.Lookup;
import io.baton.server.config.LookupAnswers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.slf4j.LoggerFactory;

/** The file that {@code aclfile} names. Its reads and writes run on a worker, one at a time and in order. */
final class AclFile {
    private static final int MAX_MISTAKES_SHOWN = 20;
    private static final Pattern INVISIBLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Z}&&\\S]");

    /** One read of the file. Its answer does not serve for a read that follows a later write. */
    private record Reading(Disk disk, Path path, long earlierWrites) implements Lookup<List<String>> {
        @Override
        public List<String> run() {
            try {
                return ConfigText.readLines(disk, path);
            } catch (IOException failure) {
                throw new ConfigException(
                        "Error loading ACLs, opening file '" + path + "': " + DiskErrors.reason(failure), failure);
            }
        }
    }

    private final Disk disk;
    private final Path path;
    private final Users users;
    private final EventLoop loop;
    // Each client waits for its operation, which bounds the chain.
    private CompletableFuture<?> latest = CompletableFuture.completedFuture(null);
    private long finishedWrites;

    AclFile(Path path, Users users, EventLoop loop, Disk disk) {
        this.disk = disk;
        this.path = path;
        this.users = users;
        this.loop = loop;
    }

    /** Completes on the loop, or fails with a {@link ConfigException} that names each mistake and its line. */
    CompletableFuture<Map<String, UserRights>> read() {
        return inTurn(reading()::run).thenApply(this::parse);
    }

    CompletableFuture<Boolean> write() {
        byte[] content = content();
        return inTurn(() -> replaceWith(content)).whenComplete((written, failure) -> finishedWrites++);
    }

    Lookup<List<String>> reading() {
        return new Reading(disk, path, finishedWrites);
    }

    /** For a transaction, which cannot wait for a worker. Reads on the loop, unless the answer is known. */
    Map<String, UserRights> readNow(LookupAnswers known) {
        return parse(known.answer(reading()));
    }

    void writeNow() {
        finishedWrites++;
        replaceWith(content());
    }

    boolean isBusy() {
        return !latest.isDone();
    }

    @SuppressWarnings("FutureReturnValueIgnored") // The outcome is in the result.
    private <T> CompletableFuture<T> inTurn(Callable<T> work) {
        var result = new CompletableFuture<T>();
        CompletableFuture<?> previous = latest;
        latest = result;
        previous.whenComplete((value, failure) -> loop.offload(work, result::complete, result::completeExceptionally));
        return result;
    }

    private byte[] content() {
        return users.all().stream()
                .map(user -> user.line(RuleForm.AS_GIVEN) + "\n")
                .collect(Collectors.joining())
                .getBytes(ISO_8859_1);
    }

    private boolean replaceWith(byte[] content) {
        try {
            SettingsFile.rewrite(disk, path, content);
            return true;
        } catch (IOException failure) {
            LoggerFactory.getLogger(AclFile.class)
                    .warn("Writing ACL file for ACL SAVE: {}", DiskErrors.reason(failure));
            throw new ConfigException(
                    "There was an error trying to save the ACLs. Please check the server logs for more information",
                    failure);
        }
    }

    private Map<String, UserRights> parse(List<String> lines) {
        Map<String, UserRights> defined = new HashMap<>();
        List<String> mistakes = new ArrayList<>();
        for (int i = 0; i < lines.size() && mistakes.size() < MAX_MISTAKES_SHOWN; i++) {
            List<String> words = Arrays.stream(lines.get(i).split("\\s+"))
                    .filter(word -> !word.isEmpty())
                    .toList();
            if (!words.isEmpty() && !words.get(0).startsWith("#")) {
                String hint =
                        INVISIBLE.matcher(ConfigText.toUnicode(lines.get(i))).find()
                                ? " (the line has an invisible character, such as a no-break space)"
                                : "";
                define(words, defined, i + 1).ifPresent(mistake -> mistakes.add(mistake + hint));
            }
        }
        if (!mistakes.isEmpty()) {
            throw new ConfigException(String.join(". ", mistakes)
                    + ". WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
        }
        return defined;
    }

    /** Returns the line's mistake, if it has one. */
    private Optional<String> define(List<String> words, Map<String, UserRights> defined, int lineNumber) {
        String place = path + ":" + lineNumber;
        if (words.size() < 2 || !words.get(0).equalsIgnoreCase("user")) {
            return Optional.of(place + " should start with user keyword followed by the username");
        }
        String name = words.get(1);
        if (!User.isValidName(name)) {
            return Optional.of(place + ": username contains invalid characters");
        }
        if (defined.containsKey(name)) {
            return Optional.of(place + ": Duplicate user '" + name + "' found on line " + lineNumber);
        }
        try {
            defined.put(name, users.define(words.subList(2, words.size())));
            return Optional.empty();
        } catch (RuleException mistake) {
            String rule = mistake.ruleFitForLogs();
            return Optional.of(place + ": " + (rule.isEmpty() ? "" : "Error in applying operation '" + rule + "': ")
                    + mistake.reasonForLogs());
        }
    }
}
