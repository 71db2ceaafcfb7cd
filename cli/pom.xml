<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.coaresfs</groupId>
    <artifactId>coaresfs-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>coaresfs-cli</artifactId>
  <description>The coaresfs command and the end-to-end tests.</description>

  <dependencies>
    <dependency>
      <groupId>org.coaresfs</groupId>
      <artifactId>coaresfs-storage-node</artifactId>
    </dependency>
    <dependency>
      <groupId>org.coaresfs</groupId>
      <artifactId>coaresfs-fuse-mount</artifactId>
    </dependency>
    <dependency>
      <groupId>info.picocli</groupId>
      <artifactId>picocli</artifactId>
    </dependency>
    <dependency>
      <groupId>me.tongfei</groupId>
      <artifactId>progressbar</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
  </dependencies>
</project>
