# shellcheck shell=bash
# Sourced by the scripts that try Segno as a user would. Every set-up that they use is cut out of
# docs/build-tools.md, so the manual cannot drift from what works.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/../.." && pwd)
samples=$root/src-test/user-builds/resources
program=$root/src-test/src/test/resources/direct/Direct.java
version=$(sed -n 's|^  <version>\(.*\)</version>|\1|p' "$root/pom.xml")
scratch=$(mktemp -d)
log=$scratch/log
trap 'rm -rf "$scratch"' EXIT

# A caller that runs several scripts can have them share one installation.
repository=${SEGNO_REPOSITORY:-$scratch/repository}

fail() {
  [[ ! -f $log ]] || tail -n 40 "$log" >&2
  echo "$(basename "$0"): $1" >&2
  exit 1
}

# need_jdks DESCRIPTION JDK_HOME...: checks the arguments of a script.
need_jdks() {
  local description=$1 home
  shift
  if [[ $# == 0 || $1 == -* ]]; then
    printf 'usage: %s JDK_HOME...\n\n%s\n' "$(basename "$0")" "$description" >&2
    exit 2
  fi
  for home; do
    [[ -x $home/bin/javac ]] || fail "'$home' is not the home of a JDK"
  done
}

# with_each_jdk FUNCTION JDK_HOME...: calls it in an empty folder, with jdk and release set.
with_each_jdk() {
  local trial=$1
  shift
  for jdk; do
    release=$("$jdk/bin/javac" -version | sed 's/javac \([0-9]*\).*/\1/')
    pushd "$(mktemp -d "$scratch/project-XXXX")" >/dev/null
    "$trial"
    popd >/dev/null
    echo "JDK $release: $trial passed"
  done
}

maven() {
  # shellcheck disable=SC2086
  mvn -B --no-transfer-progress -Dmaven.repo.local="$repository" ${MAVEN_ARGS-} "$@" >"$log" 2>&1
}

# Installs the working tree into a repository that shares all but Segno with the user's own.
install_segno() {
  local folder
  if [[ ! -f $repository/installed ]]; then
    mkdir -p "$repository" "$scratch/segno"
    for folder in ~/.m2/repository/*/; do
      [[ ! -d $folder || $folder == */dev/ ]] || ln -sfn "${folder%/}" "$repository/"
    done
    tar -c -C "$root" --exclude=target --exclude=.git . | tar -x -C "$scratch/segno"
    maven -f "$scratch/segno/pom.xml" -pl bom,weaver/maven-plugin,extras/segno-durable -am \
      -Dmaven.javadoc.skip -Dmaven.test.skip install || fail "could not install Segno"
    touch "$repository/installed"
  fi
  agent=$repository/dev/segno/segno-weaver/$version/segno-weaver-$version-agent.jar
  lib=$scratch/lib
  fetch "$lib" "dev.segno:segno:$version"
}

# fetch FOLDER GROUP:ARTIFACT:VERSION: copies an artifact and all that it needs at run time.
fetch() {
  local group artifact wanted
  IFS=: read -r group artifact wanted <<<"$2"
  cat >"$scratch/fetch.xml" <<END
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>trial</groupId><artifactId>fetch</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>$group</groupId><artifactId>$artifact</artifactId><version>$wanted</version></dependency>
  </dependencies>
</project>
END
  maven -f "$scratch/fetch.xml" -DincludeScope=runtime -DoutputDirectory="$1" \
    "org.apache.maven.plugins:maven-dependency-plugin:$(plugin_version dependency):copy-dependencies" ||
    fail "could not fetch $2"
}

# Prints the version of one of Maven's own plugins that Segno's build uses.
plugin_version() {
  sed -n "/maven-$1-plugin/{n;s|.*<version>\(.*\)</version>|\1|p}" "$root/pom.xml"
}

# manual HEADING [N]: prints the first, or the Nth, fenced block after a heading of the manual.
manual() {
  awk -v heading="$1" -v wanted="${2:-1}" '
    /^```/ && found { inside = !inside; count += inside; next }
    inside && count == wanted { print; printed = 1 }
    /^#+ / && !inside { title = $0; sub(/^#+ /, "", title); found = title == heading }
    END { exit !printed }' "$root/docs/build-tools.md"
}

# copy_program FILE: writes the sample program as the class that FILE names, in the package trial.
copy_program() {
  mkdir -p "$(dirname "$1")"
  { echo 'package trial;' && sed "s/class Direct/class $(basename "$1" .java)/" "$program"; } >"$1"
}

# Leaves out the await() on line 17 of a copy of the sample program.
forget_await() {
  sed -i 's/out.yield(1L).await();/out.yield(1L);/' "$1"
}

# Checks that a command prints what the sample program should.
prints_its_output() {
  "$@" >"$scratch/output" 2>"$log" && diff <(sed '1,/^\/\* Output:/d;$d' "$program") "$scratch/output"
}

java() {
  "$jdk/bin/java" -Xmx1g "$@"
}
