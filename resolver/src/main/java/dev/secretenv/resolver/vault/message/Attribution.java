package dev.secretenv.resolver.vault.message;

import dev.secretenv.resolver.Problem;
import dev.secretenv.resolver.age.AgeFile;
import dev.secretenv.resolver.age.AgeRecipient;
import dev.secretenv.resolver.age.Stanza;
import dev.secretenv.resolver.keys.Recipient;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Whom an age file's stanzas are for. An SSH stanza bears a hash of its key. Any other shows only its type, so the list
 * of recipients is believed as long as it has no more keys of that type than the file has stanzas.
 *
 * @param overlisted the marks (see {@link AgeFile#mark}) that the list has too many keys for
 */
record Attribution(List<Recipient> recipients, Set<String> overlisted) {
    /** {@code user} is the key that opened the file, which needs no list. */
    static Attribution of(List<Stanza> stanzas, Set<Recipient> listed, Optional<Recipient> user) {
        Map<String, List<Recipient>> candidates = Stream.concat(listed.stream(), user.stream())
                .distinct()
                .collect(Collectors.groupingBy(Attribution::markOf));
        Map<String, Long> counts = stanzas.stream()
                .filter(stanza -> !AgeFile.isGrease(stanza))
                .collect(Collectors.groupingBy(AgeFile::mark, LinkedHashMap::new, Collectors.counting()));
        var overlisted = new HashSet<String>();
        candidates.forEach((mark, keys) -> {
            if (!isTagged(mark) && keys.size() > counts.getOrDefault(mark, 0L)) {
                overlisted.add(mark);
            }
        });
        var recipients = new ArrayList<Recipient>();
        counts.forEach((mark, count) -> {
            List<Recipient> keys = candidates.getOrDefault(mark, List.of());
            List<Recipient> known = keys.size() <= count
                    ? keys
                    : user.stream().filter(keys::contains).toList();
            recipients.addAll(known);
            for (int i = known.size(); i < count; i++) {
                String entry = Problem.show(mark).replace(' ', '-') + "-unknown-" + (i - known.size() + 1);
                recipients.add(new Recipient(Recipient.Kind.UNKNOWN, entry));
            }
        });
        return new Attribution(recipients, overlisted);
    }

    static String markOf(Recipient recipient) {
        return AgeFile.mark(AgeFile.sample(AgeRecipient.parse(recipient.id()).orElseThrow()));
    }

    private static boolean isTagged(String mark) {
        return mark.contains(" ");
    }
}
