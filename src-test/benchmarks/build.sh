# shellcheck shell=bash
# Sourced by ../bench, which sets root, benchmarks, peers, jdk, cells and with_logback.
# Each part is compiled into a folder named after its sources, so it is built again only when
# they change, and editing them cannot disturb a run in progress.

cache=${XDG_CACHE_HOME:-$HOME/.cache}/segno-peers
[[ $cache == /* ]] || cache=$PWD/$cache

# part NAME INPUT...: sets $NAME to a folder that make_NAME has filled from these files and folders.
part() {
  local name=$1 key folder scratch
  shift
  key=$({
    cat "$jdk/release" "$benchmarks/build.sh"
    find "$@" -type f -print0 | sort -z | xargs -0 cat
  } | sha256sum)
  folder=$cache/segno-$name-${key:0:16}
  if [[ ! -d $folder ]]; then
    echo "bench: building the $name" >&2
    mkdir -p "$cache"
    scratch=$(mktemp -d "$cache/building-XXXXXX")
    if ! "make_$name" "$scratch" >&2; then
      rm -rf "$scratch"
      die 1 "could not build the $name"
    fi
    # The rename fails only if a concurrent run has just made the same build.
    mv -T "$scratch" "$folder" 2>/dev/null || rm -rf "$scratch"
  fi
  printf -v "$name" %s "$folder"
}

javac() {
  "$jdk/bin/javac" -J-XX:TieredStopAtLevel=1 -J-XX:+UseSerialGC -g -encoding UTF-8 --release 17 "$@"
}

make_jars() {
  command -v mvn >/dev/null || die 3 "install Maven (on Debian: apt-get install maven)"
  mvn -B -q -f "$benchmarks/pom.xml" dependency:copy-dependencies -DoutputDirectory="$1"
}

make_logback() {
  mvn -B -q -f "$benchmarks/pom.xml" -Plogback dependency:copy-dependencies -DoutputDirectory="$1" \
    -DincludeGroupIds=ch.qos.logback
}

make_library() {
  javac -proc:none -d "$1" -m dev.segno.core,dev.segno \
    -p "$(printf '%s:' "$jars"/{slf4j-api,jspecify,error_prone_annotations}-*.jar)" \
    --module-source-path "dev.segno.core=$root/core/src/main/java" \
    --module-source-path "dev.segno=$root/api/src/main/java"
}

make_weaver() {
  local sources=$root/weaver/src/main/java
  javac -proc:none -d "$1" -cp "$jars/*" -sourcepath "$sources" "$sources/dev/segno/weaver/Weave.java"
}

make_report() {
  javac -d "$1" "$benchmarks"/report/*.java
}

make_workloads() {
  javac -proc:none -d "$1" -cp "$classpath" "$peers"/harness/*.java "$benchmarks"/{workloads,probes}/*.java
}

make_woven() {
  cp -r "$workloads/." "$1" && "$jdk/bin/java" -cp "$weaver:$classpath" dev.segno.weaver.Weave "$1"
}

make_stored() {
  javac -proc:none -d "$1" -cp "$classpath" "$benchmarks"/stored/*.java \
    "$root"/extras/segno-durable/src/main/java/dev/segno/durable/*.java &&
    "$jdk/bin/java" -cp "$weaver:$classpath" dev.segno.weaver.Weave "$1"
}

make_jmh() {
  javac -d "$1" -cp "$jars/*" -processorpath "$(printf '%s:' "$jars"/jmh-*.jar)" "$benchmarks"/jmh/dev/segno/jmh/*.java
}

# Sets classpath to all that the planned cells need.
build_segno() {
  local sources=("$root"/{core,api}/src/main/java)
  part jars "$root/pom.xml" "$benchmarks/pom.xml"
  part library "${sources[@]}"
  part report "$benchmarks/report"
  classpath=$library/dev.segno.core:$library/dev.segno:$report:$jars/*
  part workloads "${sources[@]}" "$peers/harness" "$benchmarks"/{workloads,probes}
  if [[ ${cells[*]} == *segno-woven:* ]]; then
    part weaver "$root/weaver/src/main/java"
    part woven "$workloads" "$weaver"
    workloads=$woven
  fi
  classpath=$workloads:$classpath
  if [[ -n $with_logback ]]; then
    part logback "$root/pom.xml" "$benchmarks/pom.xml"
    classpath=$classpath:$logback/*
  fi
}
