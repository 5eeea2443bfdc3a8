/** Commands that only look: what differs, what changed, and what is wrong. */
@NullMarked
package dev.secretenv.cli.report;

import org.jspecify.annotations.NullMarked;
