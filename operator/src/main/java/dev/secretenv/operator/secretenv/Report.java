package dev.secretenv.operator.secretenv;

import static dev.secretenv.crds.ConditionTypes.READY;
import static dev.secretenv.crds.ConditionTypes.RECONCILING;
import static dev.secretenv.crds.ConditionTypes.STALLED;

import dev.secretenv.crds.Condition;
import dev.secretenv.crds.SecretEnv;
import dev.secretenv.crds.SecretEnvStatus;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The status and the events that an outcome calls for. Events come from the difference to the stored status and not from
 * memory, so a restart repeats none.
 */
record Report(SecretEnvStatus status, List<Notice> notices) {
    /** An event to be. */
    record Notice(boolean warning, String reason, String message) {}

    private static final SecretEnvStatus NONE = new SecretEnvStatus(List.of(), null, null, null, null);
    private static final int MOST_LISTED = 5;
    private static final int LONGEST_ITEM = 2_000;

    static Report of(SecretEnv resource, Outcome outcome, Instant now) {
        var before = Objects.requireNonNullElse(resource.getStatus(), NONE);
        var generation = resource.getMetadata().getGeneration();
        var target = ObjectId.targetOf(resource);
        var message = message(target, outcome);
        var conditions = Stream.of(READY, RECONCILING, STALLED)
                .map(type -> condition(type, outcome.reason(), message, generation, before, now))
                .toList();
        var status = switch (outcome) {
            case Outcome.Synced synced ->
                new SecretEnvStatus(
                        conditions, generation, synced.recipient(), synced.revision(), (long) synced.keyCount());
            case Outcome.NoSources(var recipient) -> new SecretEnvStatus(conditions, generation, recipient, null, 0L);
            // The last good Secret is still there, and these still describe it.
            case Outcome.Failed failed ->
                new SecretEnvStatus(conditions, generation, failed.recipient(), before.revision(), before.keyCount());
        };
        boolean sameAsBefore = before.condition(READY)
                .filter(ready -> ready.reason().equals(outcome.reason().word())
                        && ready.message().equals(message))
                .isPresent();
        return new Report(status, notices(target, outcome, message, sameAsBefore, before.revision()));
    }

    private static List<Notice> notices(
            ObjectId target, Outcome outcome, String message, boolean sameAsBefore, @Nullable String revisionBefore) {
        var notices = new ArrayList<Notice>();
        if (!(outcome instanceof Outcome.Synced synced)) {
            if (!sameAsBefore) {
                notices.add(new Notice(
                        outcome instanceof Outcome.Failed, outcome.reason().word(), message));
            }
        } else if (!sameAsBefore || !synced.revision().equals(revisionBefore)) {
            notices.add(new Notice(
                    false, synced.reason().word(), holds(target, synced) + ", at revision " + synced.revision()));
            if (!synced.warnings().isEmpty()) {
                notices.add(new Notice(true, "SourceWarning", warnings(synced)));
            }
        } else if (synced.wrote()) {
            notices.add(new Notice(
                    false, "Repaired", target + " was changed or deleted by someone else, and has been put back"));
        }
        return notices;
    }

    private static Condition condition(
            String type, StatusReason reason, String message, Long generation, SecretEnvStatus before, Instant now) {
        boolean holds = type.equals(reason.trueCondition());
        var status = holds ? Condition.TRUE : Condition.FALSE;
        var since = before.condition(type)
                .filter(earlier -> earlier.status().equals(status))
                .map(Condition::lastTransitionTime)
                .orElseGet(() -> now.truncatedTo(ChronoUnit.SECONDS).toString());
        return new Condition(
                type, status, reason.word(), holds || type.equals(READY) ? message : "", since, generation);
    }

    private static String message(ObjectId target, Outcome outcome) {
        return switch (outcome) {
            case Outcome.Synced synced ->
                holds(target, synced) + (synced.warnings().isEmpty() ? "" : "\nwarning: " + warnings(synced));
            case Outcome.NoSources _ -> "there are no sources, so there are no values";
            case Outcome.Failed failed ->
                list(failed.faults().stream()
                        .map(fault -> item(fault.cause(), fault.mend()))
                        .toList());
        };
    }

    private static String holds(ObjectId target, Outcome.Synced synced) {
        return target + " holds " + synced.keyCount() + (synced.keyCount() == 1 ? " key" : " keys");
    }

    private static String warnings(Outcome.Synced synced) {
        return list(synced.warnings().stream()
                .map(warning -> item(warning.cause(), warning.mend()))
                .toList());
    }

    private static String item(String cause, String mend) {
        return shorten(cause, LONGEST_ITEM) + "; hint: " + shorten(mend, LONGEST_ITEM);
    }

    private static String list(List<String> items) {
        var listed = items.stream().limit(MOST_LISTED).collect(Collectors.joining("\n"));
        return items.size() > MOST_LISTED ? listed + "\nand " + (items.size() - MOST_LISTED) + " more" : listed;
    }

    /** Never splits a character, which the API server would store as another and so make every status differ. */
    static String shorten(String text, int codePoints) {
        return text.codePointCount(0, text.length()) <= codePoints
                ? text
                : text.substring(0, text.offsetByCodePoints(0, codePoints)) + "...";
    }
}
