/** The machine that the tests run on: its programs, its files and this checkout. */
@NullMarked
package dev.secretenv.e2e.host;

import org.jspecify.annotations.NullMarked;
