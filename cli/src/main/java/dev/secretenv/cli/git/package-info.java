/** Git's side of vaults: the diff driver, the merge driver and the pre-commit check. */
@NullMarked
package dev.secretenv.cli.git;

import org.jspecify.annotations.NullMarked;
