/** The age v1 format (c2sp.org/age), composed from Bouncy Castle's primitives. */
@NullMarked
package dev.secretenv.resolver.age;

import org.jspecify.annotations.NullMarked;
