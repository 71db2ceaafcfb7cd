package org.coaresfs.cli;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.Architectures.layeredArchitecture;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ArchitectureTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("org.coaresfs");

  @Test
  void packagesFormNoCycles() {
    slices().matching("org.coaresfs.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void modulesUseOnlyThoseBelowThem() {
    layeredArchitecture()
        .consideringOnlyDependenciesInLayers()
        .ensureAllClassesAreContainedInArchitecture()
        .layer("protocol")
        .definedBy("org.coaresfs.protocol..")
        .layer("chunker")
        .definedBy("org.coaresfs.chunker..")
        .layer("coares")
        .definedBy("org.coaresfs.coares..")
        .layer("namespace")
        .definedBy("org.coaresfs.namespace..")
        .layer("consensus")
        .definedBy("org.coaresfs.consensus..")
        .layer("fragmentation")
        .definedBy("org.coaresfs.fragmentation..")
        .layer("filesystem")
        .definedBy("org.coaresfs.filesystem..", "org.coaresfs.client..")
        .layer("node")
        .definedBy("org.coaresfs.node..")
        .layer("fuse")
        .definedBy("org.coaresfs.fuse..")
        .layer("cli")
        .definedBy("org.coaresfs.cli..")
        .whereLayer("protocol")
        .mayNotAccessAnyLayer()
        .whereLayer("chunker")
        .mayNotAccessAnyLayer()
        .whereLayer("coares")
        .mayOnlyAccessLayers("protocol")
        .whereLayer("namespace")
        .mayOnlyAccessLayers("protocol")
        .whereLayer("consensus")
        .mayOnlyAccessLayers("protocol", "namespace")
        .whereLayer("consensus")
        .mayOnlyBeAccessedByLayers("node")
        .whereLayer("fragmentation")
        .mayOnlyAccessLayers("protocol", "chunker", "coares")
        .whereLayer("filesystem")
        .mayOnlyAccessLayers("protocol", "chunker", "coares", "namespace", "fragmentation")
        .whereLayer("filesystem")
        .mayOnlyBeAccessedByLayers("fuse", "cli")
        .whereLayer("node")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("fuse")
        .mayOnlyBeAccessedByLayers("cli")
        .whereLayer("fuse")
        .mayOnlyAccessLayers("filesystem", "namespace", "protocol")
        .whereLayer("cli")
        .mayNotBeAccessedByAnyLayer()
        .check(PRODUCT);
  }

  @Test
  void theMountTakesOnlyValuesFromTheNamespace() {
    noClasses()
        .that()
        .resideInAPackage("org.coaresfs.fuse..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "org.coaresfs.namespace.client..",
            "org.coaresfs.namespace.state..",
            "org.coaresfs.namespace.wire..")
        .check(PRODUCT);
  }

  @ParameterizedTest
  @CsvSource({
    "org.apache.ratis.., org.coaresfs.consensus..",
    "org.rocksdb.., org.coaresfs.consensus.. org.coaresfs.node.store",
    "io.netty.channel.., org.coaresfs.protocol.netty.. org.coaresfs.cli.monitor.http",
    "picocli.., org.coaresfs.cli..",
    "io.micrometer.., org.coaresfs.cli.monitor",
    "ch.qos.logback.., org.coaresfs.cli.process.."
  })
  void aLibraryStaysInItsPackage(String library, String homes) {
    noClasses()
        .that()
        .resideOutsideOfPackages(homes.split(" "))
        .should()
        .dependOnClassesThat()
        .resideInAPackage(library)
        .check(PRODUCT);
  }

  @Test
  void theAlgorithmHasNoSocketsDisksClocksOrThreadsOfItsOwn() {
    noClasses()
        .that()
        .resideInAPackage("org.coaresfs.coares..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage(
            "java.net..", "java.nio.channels..", "java.nio.file..", "org.coaresfs.protocol.netty..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Executors.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .check(PRODUCT);
  }
}
