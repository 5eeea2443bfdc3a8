MVN := scripts/mvn

# What each job needs from the system, as PROGRAM:DEBIAN_PACKAGE.
BUILD_NEEDS := mvn:maven musl-gcc:musl-tools
TEST_NEEDS := go:golang git:git shellcheck:shellcheck gpg:gnupg ssh-keygen:openssh-client zsh:zsh fish:fish

.PHONY: build test format packages

build:
	@scripts/need $(BUILD_NEEDS)
	$(MVN) -q package -DskipTests

packages:
	@scripts/need $(BUILD_NEEDS) $(TEST_NEEDS)

test: packages
	git ls-files -z scripts .ci | xargs -0 shellcheck -x
	$(MVN) spotless:check verify

format:
	$(MVN) -q spotless:apply
