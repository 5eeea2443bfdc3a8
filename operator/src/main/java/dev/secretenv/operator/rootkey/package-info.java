/** The cluster's root keys, and what is derived from them. */
@NullMarked
package dev.secretenv.operator.rootkey;

import org.jspecify.annotations.NullMarked;
