# shellcheck shell=bash
# Writes and builds a user's Maven project in the current folder. Source it after common.sh.

# write_pom FIRST LAST [MORE]: the manual's block, with these plugins before and after Segno's, and
# with more elements of the project.
write_pom() {
  local setup
  setup=$(manual Maven)
  setup=${setup/<plugins>/<plugins>$1}
  setup=${setup/<\/plugins>/$2</plugins>}
  setup=${setup/<properties>/<properties><maven.compiler.release>$release</maven.compiler.release>}
  cat >pom.xml <<END
<project>
  <modelVersion>4.0.0</modelVersion>
  <groupId>trial</groupId><artifactId>trial</artifactId><version>1</version>
  $setup
  ${3-}
</project>
END
}

# plugin NAME [SETTINGS]: one of Maven's own plugins.
plugin() {
  echo "<plugin><artifactId>maven-$1-plugin</artifactId><version>$(plugin_version "$1")</version>${2-}</plugin>"
}

maven_build() {
  JAVA_HOME=$jdk maven "$@"
}
