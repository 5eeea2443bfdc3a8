package dev.secretenv.resolver.vault.sops;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A map's entry or a list's element, with its comments as the file holds them: the text after the {@code #}. */
final class Item {
    /** Empty in a list. */
    final String key;

    final List<String> commentsAbove = new ArrayList<>(0);
    Node value;

    @Nullable
    String commentBeside;

    Item(String key, Node value) {
        this.key = key;
        this.value = value;
    }
}
