# shellcheck shell=bash
# Sourced by each script here. It moves to the root of the project.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

# Where install-tools puts Gradle.
gradle_version=9.3.1
gradle_home=${XDG_CACHE_HOME:-$HOME/.cache}/segno-ci/gradle-$gradle_version

reports=src-test/target/surefire-reports

fail() {
  echo "$0: $1" >&2
  exit 1
}

maven() {
  mvn -B --no-transfer-progress "$@"
}

# find_jdk RELEASE: prints the home of an installed JDK.
find_jdk() {
  local home
  for home in "${JAVA_HOME-}" /usr/lib/jvm/* /opt/java/* ~/.sdkman/candidates/java/*; do
    if [[ -x $home/bin/javac ]] && grep -qs "^JAVA_VERSION=\"$1[.\"]" "$home/release"; then
      readlink -f "$home"
      return
    fi
  done
  fail "JDK $1 was not found. Install it under /usr/lib/jvm."
}

# run_tests PATTERN [OPTION...]: runs some tests of src-test, and leaves only their reports.
run_tests() {
  rm -rf $reports
  maven -q -pl src-test -am test -Dsurefire.failIfNoSpecifiedTests=false -Dtest="$1" "${@:2}"
  # The other modules have no such tests, so Surefire cannot be the one to insist on them.
  grep -qs '<testcase ' $reports/TEST-*.xml || fail "no test matches $1"
}
