# shellcheck shell=bash
# Writes and builds a user's Gradle project in the current folder. Source it after common.sh.

command -v gradle >/dev/null || fail "gradle was not found. Install Gradle 9."

# With a home of its own, Gradle starts and stops none of the user's daemons.
export GRADLE_USER_HOME=$scratch/gradle
trap 'stop_gradle; rm -rf "$scratch"' EXIT

# A daemon still writes to its home after `gradle --stop` has returned, so wait for each to end.
stop_gradle() {
  local daemon_log pid deadline=$((SECONDS + 60))
  gradle --stop >/dev/null
  for daemon_log in "$GRADLE_USER_HOME"/daemon/*/daemon-*.out.log; do
    [[ $daemon_log =~ daemon-([0-9]+)\.out\.log$ ]] || continue
    pid=${BASH_REMATCH[1]}
    # In a container with no init process, one that has ended stays in the table as a zombie.
    while [[ $(ps -o stat= -p "$pid") == [^Z]* ]] && ((SECONDS < deadline)); do
      sleep 0.1
    done
  done
}

gradle_build() {
  JAVA_HOME=$jdk gradle --console=plain --info --warning-mode=fail -Dmaven.repo.local="$repository" \
    -Dorg.gradle.jvmargs='-Xmx768m -XX:TieredStopAtLevel=1' "$@" >"$log" 2>&1
}

# Writes the manual's build file, followed by standard input.
write_gradle_build() {
  echo 'rootProject.name = "trial"' >settings.gradle.kts
  { manual Gradle && cat; } >build.gradle.kts
}
