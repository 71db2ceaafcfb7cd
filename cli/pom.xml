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

  <properties>
    <dist>${project.build.directory}/dist</dist>
    <!-- It needs what the profile "packages" makes. -->
    <testsLeftOut>**/PackagesIT.java</testsLeftOut>
  </properties>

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
      <groupId>org.slf4j</groupId>
      <artifactId>jul-to-slf4j</artifactId>
    </dependency>
    <dependency>
      <groupId>ch.qos.logback</groupId>
      <artifactId>logback-classic</artifactId>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-registry-prometheus</artifactId>
      <version>1.17.3</version>
    </dependency>
    <dependency>
      <groupId>io.netty</groupId>
      <artifactId>netty-codec-http</artifactId>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit</artifactId>
      <version>1.5.1</version>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.bouncycastle</groupId>
      <artifactId>bcpkix-jdk18on</artifactId>
      <version>1.87</version>
    </dependency>
  </dependencies>

  <!-- Packaging lays out target/dist, which runs wherever it is copied: bin/coaresfs and lib/. -->
  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <outputDirectory>${dist}/lib</outputDirectory>
          <archive>
            <manifest>
              <mainClass>org.coaresfs.cli.Main</mainClass>
              <addClasspath>true</addClasspath>
              <addDefaultImplementationEntries>true</addDefaultImplementationEntries>
            </manifest>
            <manifestEntries>
              <Enable-Native-Access>ALL-UNNAMED</Enable-Native-Access>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <executions>
          <execution>
            <id>launcher</id>
            <phase>package</phase>
            <goals>
              <goal>copy-resources</goal>
            </goals>
            <configuration>
              <outputDirectory>${dist}</outputDirectory>
              <resources>
                <resource>
                  <directory>src/dist</directory>
                </resource>
              </resources>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-dependency-plugin</artifactId>
        <configuration>
          <includeScope>runtime</includeScope>
        </configuration>
        <executions>
          <execution>
            <id>libraries</id>
            <phase>package</phase>
            <goals>
              <goal>copy-dependencies</goal>
            </goals>
            <configuration>
              <outputDirectory>${dist}/lib</outputDirectory>
            </configuration>
          </execution>
          <!-- Left in their jars, these would be unpacked into /tmp at every start. -->
          <execution>
            <id>native-libraries</id>
            <phase>package</phase>
            <goals>
              <goal>unpack-dependencies</goal>
            </goals>
            <configuration>
              <includeArtifactIds>rocksdbjni,jffi,netty-transport-native-epoll,ratis-thirdparty-misc</includeArtifactIds>
              <includes>librocksdbjni-linux64.so,librocksdbjni-linux-aarch64.so,jni/x86_64-Linux/*,jni/aarch64-Linux/*,META-INF/native/*.so</includes>
              <outputDirectory>${dist}/lib/native</outputDirectory>
              <markersDirectory>${dist}/lib/native/.unpacked</markersDirectory>
            </configuration>
          </execution>
        </executions>
      </plugin>
      <plugin>
        <artifactId>maven-failsafe-plugin</artifactId>
        <configuration>
          <failIfNoSpecifiedTests>false</failIfNoSpecifiedTests>
          <excludes>
            <exclude>${testsLeftOut}</exclude>
          </excludes>
          <!-- The tests wait as much as they compute. Each cluster has addresses of its own. -->
          <forkCount>2</forkCount>
          <!-- Most processes live for seconds, and would spend them in the optimizing compiler. -->
          <environmentVariables>
            <COARESFS_JAVA_OPTS>-XX:TieredStopAtLevel=1</COARESFS_JAVA_OPTS>
          </environmentVariables>
          <classesDirectory>${project.build.outputDirectory}</classesDirectory>
          <systemPropertyVariables>
            <coaresfs.dist>${dist}</coaresfs.dist>
          </systemPropertyVariables>
          <properties>
            <configurationParameters>
              junit.jupiter.execution.timeout.default = 5 m
              junit.jupiter.execution.timeout.thread.mode.default = SEPARATE_THREAD
            </configurationParameters>
          </properties>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>integration-test</goal>
              <goal>verify</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
    <finalName>coaresfs</finalName>
  </build>

  <profiles>
    <!-- Makes target/coaresfs-VERSION.tar.gz and target/coaresfs_VERSION_all.deb, and tests them. -->
    <profile>
      <id>packages</id>
      <properties>
        <deploy>${project.basedir}/../deploy</deploy>
        <topDirectory>coaresfs-${project.version}</topDirectory>
        <stage>${project.build.directory}/stage</stage>
        <tarball>${project.build.directory}/coaresfs-${project.version}.tar.gz</tarball>
        <debfile>${project.build.directory}/coaresfs_${project.version}_all.deb</debfile>
        <testsLeftOut>none</testsLeftOut>
      </properties>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <version>3.1.0</version>
            <executions>
              <execution>
                <id>tarball</id>
                <phase>package</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <delete dir="${stage}"/>
                    <copy todir="${stage}">
                      <fileset dir="${dist}" excludes="lib/rocksdbjni-*,lib/classes.jsa,lib/native/.unpacked/**"/>
                    </copy>
                    <!-- Half of dist is RocksDB's code for other systems. Linux's is in lib/native. -->
                    <basename property="rocksdb" file="${org.rocksdb:rocksdbjni:jar}"/>
                    <zip destfile="${stage}/lib/${rocksdb}">
                      <zipfileset src="${org.rocksdb:rocksdbjni:jar}" excludes="librocksdbjni*"/>
                    </zip>
                    <java classname="org.coaresfs.cli.Manuals" classpath="${dist}/lib/coaresfs.jar"
                          fork="true" failonerror="true">
                      <arg file="${stage}/share"/>
                    </java>
                    <gzip src="${stage}/share/man/man1/coaresfs.1" destfile="${stage}/share/man/man1/coaresfs.1.gz"/>
                    <delete file="${stage}/share/man/man1/coaresfs.1"/>
                    <copy todir="${stage}/share/doc/coaresfs">
                      <fileset dir="${project.basedir}/../docs"/>
                    </copy>
                    <copy file="${project.basedir}/../LICENSE" tofile="${stage}/share/doc/coaresfs/copyright"/>
                    <tar destfile="${tarball}" compression="gzip" longfile="posix">
                      <tarfileset dir="${stage}" includes="bin/*" prefix="${topDirectory}" filemode="755"/>
                      <tarfileset dir="${stage}" excludes="bin/*" prefix="${topDirectory}"/>
                      <tarfileset dir="${deploy}" includes="config/*,systemd/*" prefix="${topDirectory}/deploy"/>
                    </tar>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <groupId>org.vafer</groupId>
            <artifactId>jdeb</artifactId>
            <version>1.14</version>
            <executions>
              <execution>
                <phase>package</phase>
                <goals>
                  <goal>jdeb</goal>
                </goals>
                <configuration>
                  <deb>${debfile}</deb>
                  <controlDir>${deploy}/debian</controlDir>
                  <attach>false</attach>
                  <verbose>false</verbose>
                  <dataSet>
                    <data>
                      <type>directory</type>
                      <src>${stage}/bin</src>
                      <mapper>
                        <type>perm</type>
                        <prefix>/usr/lib/coaresfs/bin</prefix>
                        <filemode>755</filemode>
                      </mapper>
                    </data>
                    <data>
                      <type>directory</type>
                      <src>${stage}/lib</src>
                      <mapper>
                        <type>perm</type>
                        <prefix>/usr/lib/coaresfs/lib</prefix>
                      </mapper>
                    </data>
                    <data>
                      <type>directory</type>
                      <src>${stage}/share</src>
                      <mapper>
                        <type>perm</type>
                        <prefix>/usr/share</prefix>
                      </mapper>
                    </data>
                    <data>
                      <type>directory</type>
                      <src>${deploy}/systemd</src>
                      <mapper>
                        <type>perm</type>
                        <prefix>/usr/lib/systemd/system</prefix>
                      </mapper>
                    </data>
                    <data>
                      <type>directory</type>
                      <src>${deploy}/config</src>
                      <conffile>true</conffile>
                      <mapper>
                        <type>perm</type>
                        <prefix>/etc/coaresfs</prefix>
                      </mapper>
                    </data>
                    <data>
                      <type>link</type>
                      <linkName>/usr/bin/coaresfs</linkName>
                      <linkTarget>../lib/coaresfs/bin/coaresfs</linkTarget>
                    </data>
                    <data>
                      <type>link</type>
                      <linkName>/usr/sbin/mount.coaresfs</linkName>
                      <linkTarget>../lib/coaresfs/bin/mount.coaresfs</linkTarget>
                    </data>
                    <!-- The type in the table of mounts, by which a remount finds the helper. -->
                    <data>
                      <type>link</type>
                      <linkName>/usr/sbin/mount.fuse.coaresfs</linkName>
                      <linkTarget>../lib/coaresfs/bin/mount.coaresfs</linkTarget>
                    </data>
                  </dataSet>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-failsafe-plugin</artifactId>
            <configuration>
              <systemPropertyVariables>
                <coaresfs.tarball>${tarball}</coaresfs.tarball>
                <coaresfs.deb>${debfile}</coaresfs.deb>
              </systemPropertyVariables>
            </configuration>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
