/** SOPS files: a tree with readable keys, leaves encrypted under one data key, and a MAC over all of them. */
@NullMarked
package dev.secretenv.resolver.vault.sops;

import org.jspecify.annotations.NullMarked;
