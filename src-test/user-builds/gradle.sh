# shellcheck shell=bash
# Writes and builds a user's Gradle project in the current folder. Source it after common.sh.

command -v gradle >/dev/null || fail "gradle was not found. Install Gradle 9."

# With a home of its own, Gradle starts and stops none of the user's daemons.
export GRADLE_USER_HOME=$scratch/gradle
trap 'gradle --stop >/dev/null; rm -rf "$scratch"' EXIT

gradle_build() {
  JAVA_HOME=$jdk gradle --console=plain --info --warning-mode=fail -Dmaven.repo.local="$repository" \
    -Dorg.gradle.jvmargs='-Xmx768m -XX:TieredStopAtLevel=1' "$@" >"$log" 2>&1
}

# Writes the manual's build file, followed by standard input.
write_gradle_build() {
  echo 'rootProject.name = "trial"' >settings.gradle.kts
  { manual Gradle && cat; } >build.gradle.kts
}
