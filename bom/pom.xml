<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <!-- The BOM has no parent, because an import would also bring in the parent's own versions. -->
  <groupId>dev.segno</groupId>
  <artifactId>segno-bom</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>

  <name>Segno BOM</name>
  <description>Gives every artifact of Segno the same version.</description>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-core</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-weaver</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-weaver</artifactId>
        <version>${project.version}</version>
        <classifier>agent</classifier>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-maven-plugin</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-micrometer</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-durable</artifactId>
        <version>${project.version}</version>
      </dependency>
      <dependency>
        <groupId>dev.segno</groupId>
        <artifactId>segno-durable-jdbc</artifactId>
        <version>${project.version}</version>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <build>
    <pluginManagement>
      <plugins>
        <plugin>
          <artifactId>maven-clean-plugin</artifactId>
          <version>3.5.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-install-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
        <plugin>
          <artifactId>maven-deploy-plugin</artifactId>
          <version>3.2.0</version>
        </plugin>
      </plugins>
    </pluginManagement>
  </build>
</project>
