<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%level %logger: %message%n</pattern>
    </encoder>
  </appender>

  <!-- These two report each start and stop. -->
  <logger name="com.github.kagkarlsson" level="WARN"/>
  <logger name="com.zaxxer.hikari" level="WARN"/>

  <!-- ArchUnit reports every class that it reads. -->
  <logger name="com.tngtech.archunit" level="WARN"/>

  <root level="INFO">
    <appender-ref ref="console"/>
  </root>
</configuration>
