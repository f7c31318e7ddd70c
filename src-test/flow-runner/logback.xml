<?xml version="1.0" encoding="UTF-8"?>
<configuration>
  <appender name="console" class="ch.qos.logback.core.ConsoleAppender">
    <target>System.err</target>
    <encoder>
      <pattern>%level %logger: %message%n</pattern>
    </encoder>
  </appender>

  <!-- Takeovers and failed steps are what the runs provoke, and each would be a warning. -->
  <root level="ERROR">
    <appender-ref ref="console"/>
  </root>
</configuration>
