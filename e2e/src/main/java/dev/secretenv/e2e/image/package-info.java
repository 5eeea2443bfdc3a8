/** Container images, built from local files with no Docker engine. */
@NullMarked
package dev.secretenv.e2e.image;

import org.jspecify.annotations.NullMarked;
