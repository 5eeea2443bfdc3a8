/** Reading and replacing files, and decoding them as people really save them. */
@NullMarked
package dev.secretenv.resolver.file;

import org.jspecify.annotations.NullMarked;
