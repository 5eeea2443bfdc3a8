package dev.secretenv.resolver.vault.sops;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A file's comments. Only a change of data key ever needs to decrypt them. */
final class Comments {
    private Comments() {}

    /** The branch's own comments that are not encrypted. */
    static List<String> inClear(Branch branch) {
        var comments = new ArrayList<>(branch.commentsBelow);
        for (Item item : branch.items) {
            comments.addAll(item.commentsAbove);
            if (item.commentBeside != null) {
                comments.add(item.commentBeside);
            }
        }
        comments.removeIf(comment -> ValueCipher.isComment(comment.strip()));
        return comments;
    }

    /** A comment is bound to the path of the map or list that holds it, which at the root is a lone colon. */
    static void recrypt(Branch branch, String path, ValueCipher from, ValueCipher to) {
        UnaryOperator<String> recrypt = text -> from.recryptComment(text, path.isEmpty() ? ":" : path, to);
        for (Item item : branch.items) {
            item.commentsAbove.replaceAll(recrypt);
            item.commentBeside = item.commentBeside == null ? null : recrypt.apply(item.commentBeside);
            if (item.value instanceof Branch nested) {
                recrypt(nested, branch.isList ? path : path + item.key + ":", from, to);
            } else if (branch.isList && item.value instanceof Leaf leaf && ValueCipher.isComment(leaf.text())) {
                item.value = Leaf.of(recrypt.apply(leaf.text()));
            }
        }
        branch.commentsBelow.replaceAll(recrypt);
    }
}
