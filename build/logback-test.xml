<?xml version="1.0" encoding="UTF-8"?>
<!-- For the tests' own JVMs, where Logback would otherwise print every debug line. -->
<configuration>
  <root level="WARN"/>
</configuration>
